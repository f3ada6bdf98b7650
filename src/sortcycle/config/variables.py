"""The variables that moments are built from, and where data and model find each."""

from typing import Literal, NamedTuple


class Variable(NamedTuple):
    series: str  # its key under data.series
    outcome: str  # its name in the model's equilibrium
    kind: Literal["share", "level", "variance"]  # levels enter moments in logs
    label: str


VARIABLES = {
    "labor_share": Variable("labor_share", "labor_share", "share", "Labor share"),
    "wage_inequality": Variable("wage_inequality", "var_log_wage", "variance", "Wage inequality"),
    "revenue_top10": Variable("revenue_shares", "revenue_top10", "share", "Revenue share, top 10%"),
    "revenue_top50_10": Variable("revenue_shares", "revenue_top50_10", "share", "Revenue share, next 40%"),
    "tfp": Variable("tfp", "log_tfp", "level", "TFP"),
    "gdp": Variable("gdp", "log_output", "level", "GDP"),
    "tfpq_dispersion": Variable("tfpq_dispersion", "var_log_tfpq", "variance", "Variance of log TFPQ"),
    "tfpr_dispersion": Variable("tfpr_dispersion", "var_log_tfpr", "variance", "Variance of log TFPR"),
}
NEEDS_CAPITAL = {"gdp"}
SERIES = (*dict.fromkeys(variable.series for variable in VARIABLES.values()), "recessions")
BUNDLED_SERIES = ("labor_share", "tfp", "gdp", "recessions", "wage_inequality")
MINIMUM_YEARS = 8  # of a series, before a moment is computed from it
