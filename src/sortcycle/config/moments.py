"""The settings that define moments and the user's own variables."""

from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainValidator, model_validator

from sortcycle.config.formulas import OwnFormula
from sortcycle.config.functions import AS_TEXT, Function, OwnFunction, own_function
from sortcycle.config.types import Integer, Section, between
from sortcycle.config.variables import STATISTICS, Definition, Variable


def _statistic(given: Any) -> str | OwnFunction:
    if isinstance(given, str) and given in STATISTICS:
        return given
    try:
        return own_function(given)
    except ValueError as error:
        raise ValueError(f"it must be {', '.join(STATISTICS)} or a statistic of your own, for which {error}") from None


def _listed(names: Any) -> Any:
    if any(map(callable, names if isinstance(names, list | tuple) else [names])):
        raise ValueError("it takes names of variables. Give your function a name under `variables`, and use that")
    return [names] if isinstance(names, str) else names


class Moment(Section):
    statistic: Annotated[str | OwnFunction, PlainValidator(_statistic, str), AS_TEXT]
    """`mean`, or the `std`, `autocorrelation` or `correlation` of detrended series. A statistic of your own is a
    function, named as `file.py:name`, that takes one array for each variable and returns a number."""
    of: Annotated[list[str], BeforeValidator(_listed)]
    """The variables that the statistic summarises: two for a correlation, and one for the other built-in statistics."""
    lag: Annotated[Integer, between(0, 10)] | None = None
    """The years by which the last variable is delayed. Left unset, it is 1 for an autocorrelation and 0 otherwise."""
    detrend: bool | None = None
    """Set to `false` to give a statistic of your own the series with their trends left in, as for a median.
    `true` confirms that it is meant to get their cycles."""
    label: str | None = None
    """The moment's name in tables and figures."""

    @model_validator(mode="before")
    @classmethod
    def _not_a_function_alone(cls, given: Any) -> Any:
        if callable(given):
            raise ValueError(
                'a moment also says which variables it is of, as in {"statistic": function, "of": ["tfp"]}'
            )
        return given

    @model_validator(mode="after")
    def _check(self) -> "Moment":
        if self.function:
            if not self.of:
                raise ValueError("`of` must list at least one variable")
            if self.lag and len(self.of) == 1:
                raise ValueError("`lag` delays the last of several variables. For one and its own past, list it twice")
            return self
        if len(self.of) != (count := 2 if self.statistic == "correlation" else 1):
            raise ValueError(f"`of` must list {count} variable(s) for a {self.statistic}")
        if self.lag is not None and self.statistic in ("mean", "std"):
            raise ValueError("only correlations take a `lag`")
        if self.detrend is not None:
            raise ValueError("only a statistic of your own takes `detrend`")
        return self

    @property
    def function(self) -> OwnFunction | None:
        return self.statistic if isinstance(self.statistic, OwnFunction) else None

    @property
    def is_correlation(self) -> bool:
        return self.statistic in ("autocorrelation", "correlation")

    @property
    def shift(self) -> int:
        """Years by which the last variable lags the first."""
        return self.lag if self.lag is not None else int(self.statistic == "autocorrelation")

    def definition(self, name: str) -> Definition:
        if self.function is None:
            return Definition(str(self.statistic), self.of, self.shift)
        statistic = partial(self.function.statistic, f"moments.{name}.statistic")
        return Definition("own", self.of, self.shift, statistic, self.detrend is not False)


class OwnVariable(Section):
    formula: Function
    """A function, named as `file.py:name`, that takes an equilibrium and returns the variable. It may depend on the
    parameters and the shocks, but not on capital."""
    label: str | None = None
    """The variable's name in tables and figures."""
    kind: Literal["ratio", "share", "variance", "level"] = "ratio"
    """What its data must look like. A `ratio` may be any number, a `share` lies between 0 and 1, and a `variance` is
    positive. For a `level`, the data are positive and are logged, and the formula must return the log."""
    on_income: Function | None = None
    """The formula under `estimation.output_measure: income`, if that differs."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_formula_alone(cls, given: Any) -> Any:
        return {"formula": given} if isinstance(given, str | OwnFunction) or callable(given) else given

    def variable(self, name: str, random_walk: bool) -> Variable:
        formula = OwnFormula(f"variables.{name}.formula", self.formula, random_walk)
        on_income = OwnFormula(f"variables.{name}.on_income", self.on_income, random_walk) if self.on_income else None
        return Variable(self.label or name, formula, self.kind, series=name, on_income=on_income)
