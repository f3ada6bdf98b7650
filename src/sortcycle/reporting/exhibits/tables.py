"""A scenario's typeset tables, in the order in which the report shows them."""

from sortcycle.reporting.exhibits.kinds import (
    DATA,
    ESTIMATES,
    EXPERIMENTS,
    FIRMS,
    FIXED,
    SEVERAL_SHOCKS,
    SHOCKS,
    Exhibit,
)
from sortcycle.steps.plan.kinds import FREE_PARAMETER

EXHIBITS = (
    Exhibit("table1", "Fixed parameters", function="tables.estimates.table_1", section=FIXED, in_paper="Table 1"),
    Exhibit(
        "table2",
        "Calibration and model fit",
        function="tables.estimates.table_2",
        shows=("fit",),
        section=ESTIMATES,
        in_paper="Table 2",
        names_country=True,
    ),
    Exhibit(
        "estimates",
        "Estimates and their uncertainty",
        function="tables.estimates.estimates",
        shows=("parameters", "standard_errors", "intervals", "posterior_summary"),
        section=ESTIMATES,
        informative=(FREE_PARAMETER,),
        names_country=True,
    ),
    Exhibit(
        "business_cycle",
        "The business cycle in the model and the data",
        function="tables.cycle.business_cycle",
        shows=("business_cycle",),
        section=DATA,
        names_country=True,
    ),
    Exhibit(
        "untargeted",
        "Untargeted moments",
        function="tables.economy.untargeted",
        shows=("untargeted",),
        section=DATA,
        names_country=True,
    ),
    Exhibit("states", "Boom and recession", function="tables.economy.states", shows=("states",), section=FIRMS),
    Exhibit(
        "cross_section",
        "The cross-section of firms",
        function="tables.firms.cross_section_table",
        shows=("cross_section",),
        section=FIRMS,
    ),
    Exhibit(
        "welfare", "What recessions cost, and whom", function="tables.cycle.welfare", shows=("welfare",), section=FIRMS
    ),
    Exhibit(
        "signs", "Which dispersion moves which way", function="tables.economy.signs", shows=("signs",), section=SHOCKS
    ),
    Exhibit(
        "shock_shares",
        "What moves each series",
        function="tables.state_space.shock_shares",
        shows=("shock_shares",),
        also_reads=("observations",),
        section=SHOCKS,
        names_country=True,
    ),
    Exhibit(
        "variance_shares",
        "Shares of the variance of TFP",
        function="tables.economy.variance_shares",
        shows=("variance_shares",),
        section=SHOCKS,
        informative=(SEVERAL_SHOCKS,),
    ),
    Exhibit(
        "experiments",
        "The effects of experiments, and what they are worth",
        function="tables.experiments.experiments",
        shows=("experiments", "experiment_effects", "experiment_welfare"),
        section=EXPERIMENTS,
    ),
)
