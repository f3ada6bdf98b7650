"""The model's business cycle beside the data, its history and its cost, with intervals from the draws."""

from sortcycle.config import sizing
from sortcycle.steps.plan.economy import RESPONSES
from sortcycle.steps.plan.estimates import OBSERVED, observed
from sortcycle.steps.plan.inference import PERCENTILES, WIDENING
from sortcycle.steps.plan.kinds import DRAWS, FREE_PARAMETER, FROM_DRAWS, LEVEL, Frame, Need, Step, offered, usual

ANY_DRAWS = ("bootstrap", "posterior")
STATISTICS = {
    "std": "Standard deviation of the cycle",
    "relative_std": "Standard deviation over that of GDP",
    "autocorrelation": "Correlation with its own last year",
    "gdp_correlation": "Correlation with GDP",
}
WAGE_MEASURE = {"wage_measure": "Whether wage inequality is a variance or a std"}
WAGES_IN_THE_DATA = {"wage_inequality_data": "Wage inequality in the data"}

STEPS = (
    Step(
        "compare_untargeted",
        "steps.simulate",
        reads=("parameters", "simulation", "detrended"),
        writes=(
            Frame("untargeted", usual("moment", "data", "model", "years")),
            Frame(
                "variance_shares",
                usual("shock")
                | {
                    "share": "Share of the variance of filtered TFP",
                    "share_unfiltered": "Share of the variance of unfiltered TFP",
                },
            ),
        ),
    ),
    Step(
        "solve_draws",
        "steps.bands",
        reads=("parameters", "simulation", *ANY_DRAWS),
        writes=(Frame("outcomes", working=True),),
        needs=(FREE_PARAMETER, DRAWS),
        shards=sizing.bootstrap_shards,
        cost=sizing.solving_draws,
    ),
    Step(
        "bound_responses",
        "steps.bands",
        reads=("parameters", "irf", *ANY_DRAWS, "outcomes"),
        writes=(Frame("irf_bands", RESPONSES | PERCENTILES, FROM_DRAWS | WIDENING),),
        needs=(FREE_PARAMETER, DRAWS),
        cost=sizing.solving_draws,
    ),
    Step(
        "describe_cycle",
        "steps.cycle",
        reads=("parameters", "simulation", "detrended", *ANY_DRAWS, "outcomes"),
        writes=(
            Frame(
                "business_cycle",
                usual("variable", "years")
                | {"unit": "Whether it is in logs or in levels", "years_with_gdp": "Years of data shared with GDP"}
                | {
                    f"{side}_{name}": f"{text}, in the {side}"
                    for side in ("model", "data")
                    for name, text in STATISTICS.items()
                },
                FROM_DRAWS
                | WAGE_MEASURE
                | {
                    "filter": "The filter, in words",
                    "model_filtered": "Whether the model's series are filtered too",
                    "periods": "The simulated years",
                    "output_measure": "Whether GDP is output or income",
                },
            ),
        ),
        cost=sizing.describing_cycle,
    ),
    Step(
        "date_recessions",
        "steps.dating",
        reads=("parameters", "observations", "detrended"),
        writes=(
            Frame(
                "dating",
                usual("year", "official")
                | WAGES_IN_THE_DATA
                | {
                    "probability": "Probability that z was high",
                    "wage_inequality_implied": "Wage inequality implied by the dating",
                },
                WAGE_MEASURE
                | {
                    "dated": "The years that the model calls recessions",
                    "official": "The years with an official recession",
                    "hits": "The years that are both",
                    "false_alarms": "The dated years with no official recession",
                    "verdict": "Whether the model finds or misses the official recessions, or is untested",
                    "observed": "The variables that were read",
                    "recession_size": "By variable, its change in the model's recession",
                    "largest_change": "By variable, its largest yearly change in the data",
                    "wage_series": "The description of the observed wage series",
                },
                yearly=None,
                uses=("labor_share", "tfp", "wage_inequality"),
            ),
        ),
        needs=(
            Need(
                lambda s: "z" in s.shocks.active and s.shocks.z_process == "two_state",
                "Recessions are dated only for an active, two-state z. With a continuous z, estimation.method: "
                "likelihood gives z in each year, in the table decomposition.",
            ),
        ),
    ),
    Step(
        "decompose_history",
        "methods.likelihood.decomposition",
        reads=("parameters", "posterior", "observations", "detrended"),
        writes=(
            Frame(
                "decomposition",
                usual("year", "z", "official")
                | WAGES_IN_THE_DATA
                | {
                    f"log_{name.lower()}_{shock}": f"Part of {shock} in the change of log {name} since the first year"
                    for name in ("TFP", "GDP")
                    for shock in ("z", "A")
                }
                | {
                    "log_gdp_unexplained": "Change of log GDP that the model leaves unexplained",
                    "wage_inequality_implied": "Wage inequality implied by the history of z",
                    "tfpr_dispersion_implied": "Variance of log TFPR implied by the history of z",
                    "tfpr_dispersion_data": "Variance of log TFPR in the data",
                },
                LEVEL | WAGE_MEASURE,
                yearly=("labor_share", "tfp", "gdp", "wage_inequality", "tfpr_dispersion", "recessions"),
                uses=("labor_share", "tfp", "gdp", "wage_inequality", "tfpr_dispersion"),
            ),
        ),
        needs=(offered("decomposition"),),
        series=observed,
    ),
    Step(
        "attribute_to_shocks",
        "methods.state_space.attribution",
        reads=("parameters", "posterior", "observations", "targets"),
        writes=(
            Frame(
                "shock_shares",
                usual("series", "lower", "upper")
                | {
                    "shock": "A shock; `wedges` for z and z_k together; or the series' own `trend` or `noise`",
                    "share": "Share of the variance of the series' yearly changes, from 0 to 1",
                    "flat_upper": "Upper end of the interval under a prior that makes every share equally likely",
                    "prior_driven": "Whether the data leave the share to the prior",
                },
                LEVEL | OBSERVED,
            ),
            Frame(
                "shock_history",
                usual("year", "lower", "upper", "official")
                | {
                    "series": "A series, or `log_shock` for the shock's own distance from its median",
                    "shock": "A shock; `wedges` for z and z_k together; or `rest` for the series' trend and noise",
                    "value": "The shock's part in the series, given all the observations",
                    "observed": "The series, in logs for TFP and wage inequality",
                },
                LEVEL | OBSERVED,
                yearly=("labor_share", "tfp", "wage_inequality", "tfpr_dispersion", "revenue_shares", "recessions"),
            ),
        ),
        needs=(offered("shock_shares"),),
        series=observed,
    ),
    Step(
        "price_recessions",
        "steps.welfare",
        reads=("parameters", *ANY_DRAWS, "outcomes"),
        writes=(
            Frame(
                "welfare",
                usual("lower", "upper")
                | {
                    "comparison": "The alternative to which the economy is compared",
                    "cost": "Welfare cost, percent of consumption",
                },
                FROM_DRAWS,
            ),
            Frame(
                "wage_percentiles",
                {
                    "percentile": "Percentile of wages",
                    "boom": "Wage in a boom",
                    "recession": "Wage in a recession",
                    "fall": "Fall of the wage in a recession, percent",
                    "boom_over_p10": "Wage over the 10th percentile's, in a boom",
                    "recession_over_p10": "Wage over the 10th percentile's, in a recession",
                },
            ),
        ),
    ),
)
