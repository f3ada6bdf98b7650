"""The variables of the model. One declared here appears in states, simulations, responses, moments and tables.

These are the built-in ones. A scenario's `Measures` adds the user's own, so code that serves both asks it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from sortcycle.arrays import Array
    from sortcycle.model.equilibrium import Equilibrium


class Variable(NamedTuple):
    label: str
    formula: Callable[[Equilibrium], Array] | None  # at K = 1, in logs for a level; None if it depends on capital
    kind: Literal["share", "level", "variance", "ratio"] = "ratio"  # levels enter moments in logs
    series: str = ""  # its key under data.series, if there can be data on it
    column: str = ""  # its name in result tables, if not its own
    on_income: Callable[[Equilibrium], Array] | None = None  # the formula if GDP is measured as income


VARIABLES = {
    "labor_share": Variable(
        "Labor share",
        lambda eq: eq.labor_share,
        "share",
        "labor_share",
        on_income=lambda eq: eq.labor_share / eq.income_share,
    ),
    "wage_inequality": Variable(
        "Variance of log wages", lambda eq: eq.var_log_wage, "variance", "wage_inequality", "var_log_wage"
    ),
    "revenue_top10": Variable("Revenue share, top 10%", lambda eq: eq.revenue_top10, "share", "revenue_shares"),
    "revenue_top50_10": Variable("Revenue share, next 40%", lambda eq: eq.revenue_top50_10, "share", "revenue_shares"),
    "tfp": Variable(
        "TFP", lambda eq: eq.log_tfp, "level", "tfp", "log_tfp", lambda eq: eq.log_tfp + np.log(eq.income_share)
    ),
    "gdp": Variable("GDP", None, "level", "gdp", "log_output"),
    "consumption": Variable("Consumption", None, "level", "consumption", "log_consumption"),
    "investment": Variable("Investment", None, "level", "investment"),
    "tfpq_dispersion": Variable(
        "Variance of log TFPQ", lambda eq: eq.var_log_tfpq, "variance", "tfpq_dispersion", "var_log_tfpq"
    ),
    "tfpr_dispersion": Variable(
        "Variance of log TFPR", lambda eq: eq.var_log_tfpr, "variance", "tfpr_dispersion", "var_log_tfpr"
    ),
    "wage_p90_p10": Variable("90/10 wage ratio", lambda eq: eq.wage_percentile(90) / eq.wage_percentile(10)),
}

NEEDS_CAPITAL = {name for name, variable in VARIABLES.items() if variable.formula is None}
# The variables that depend on the shocks alone, by their names in result tables.
STATE_VARIABLES = {v.column or name: name for name, v in VARIABLES.items() if name not in NEEDS_CAPITAL}
SERIES = (*dict.fromkeys(variable.series for variable in VARIABLES.values() if variable.series), "recessions")
# Other columns of the tables that hold variables, which a user's variable would overwrite.
TAKEN_NAMES = (
    *("state", "probability", "recession", "period", "year", "z", "z_k", "A", "lambda_theta", "sigma_1", "sigma_2"),
    *("lambda_t", "base_wage", "income_share", "output", "rental_rate", "labor_income", "capital_income"),
    *("profit_income", "rebate", "capital", "income", "log_capital", "investment_rate", "official"),
)
STATISTICS = ("mean", "std", "autocorrelation", "correlation")
MINIMUM_YEARS = 8  # of a series, before a moment is computed from it


class Measures(NamedTuple):
    """A scenario's variables, and how they are measured."""

    wages: Literal["variance", "std"] = "variance"
    output: Literal["output", "income"] = "output"  # what GDP, TFP and the labor share are measured on
    own: tuple[tuple[str, Variable], ...] = ()

    @property
    def variables(self) -> dict[str, Variable]:
        """As VARIABLES, with the user's own."""
        return VARIABLES | dict(self.own)

    @property
    def columns(self) -> dict[str, str]:
        """As STATE_VARIABLES, with the user's own."""
        return STATE_VARIABLES | {name: name for name, _ in self.own}

    def of(self, eq: Equilibrium, name: str) -> Array:
        """A variable that does not depend on capital, in each state of `eq`."""
        variable = VARIABLES.get(name) or self.variables[name]
        formula = (self.output == "income" and variable.on_income) or variable.formula
        assert formula, f"{name} depends on capital"
        return np.sqrt(formula(eq)) if (name, self.wages) == ("wage_inequality", "std") else formula(eq)


class Definition(NamedTuple):
    """What a moment is, apart from its name and label."""

    statistic: str  # one of STATISTICS, or `own`
    of: list[str]
    shift: int = 0  # years by which the last variable lags the first
    function: Callable[..., float] | None = None  # a statistic of the user's own, of one series for each variable
    detrend: bool = True

    @property
    def filtered(self) -> bool:
        """Whether it is a statistic of cycles."""
        return self.detrend and self.statistic != "mean"
