"""What a declaration of a result consists of."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sortcycle.config import sizing
from sortcycle.config.schema import Settings
from sortcycle.methods import METHODS
from sortcycle.prose import listed

# The columns that mean the same in many tables.
USUAL_COLUMNS = {
    "year": "Year",
    "period": "Simulated year, from 0",
    "state": "Index of the state of the shocks",
    "probability": "Ergodic probability",
    "recession": "Whether z is high",
    "z": "Slope of the labor wedge",
    "z_k": "Slope of the capital wedge",
    "A": "Common productivity",
    "output": "Output",
    "income": "Household income",
    "capital": "Capital",
    "consumption": "Consumption",
    "investment": "Investment",
    "variable": "Variable",
    "parameter": "Parameter",
    "moment": "Moment",
    "shock": "Shock",
    "series": "Series",
    "scenario": "Scenario",
    "label": "Description",
    "value": "Value",
    "data": "In the data, or as quoted",
    "model": "In the model",
    "years": "Years of data",
    "official": "Share of the year in an official recession",
    "status": "Status",
    "objective": "Weighted squared misfit",
    "on_bound": "Whether a parameter ended on a bound",
    "reached_best": "Whether, or how many, searches reached the best value",
    "estimate": "Estimate",
    "std_error": "Standard error",
    "degrees_of_freedom": "Degrees of freedom",
    "lower": "Lower end of the interval",
    "upper": "Upper end of the interval",
    "percentile_lower": "Lower percentile of the draws",
    "percentile_upper": "Upper percentile of the draws",
    "caveats": "Caveats, by their tags",
}
LEVEL = {"level": "The share of samples, or of the posterior, that an interval should hold"}
FROM_DRAWS = LEVEL | {
    "method": "Where the draws come from: block, model or posterior",
    "draws": "How many draws the intervals rest on",
}


def usual(*names: str) -> dict[str, str]:
    return {name: USUAL_COLUMNS[name] for name in names}


class Need(NamedTuple):
    """A condition for a result to exist."""

    holds: Callable[[Settings], object]
    otherwise: str  # what a user who asks for the result is told


def all_hold(needs: Iterable[Need], s: Settings) -> bool:
    return all(need.holds(s) for need in needs)


def offered(table: str) -> Need:
    """The method of estimation is one that makes this table."""
    methods = listed((name for name, method in METHODS.items() if table in method.offers), "or")
    return Need(
        lambda s: table in s.method.offers,
        f"It needs estimation.method: {methods}. The uncertainty of any method is in `estimates`.",
    )


FREE_PARAMETER = Need(lambda s: s.estimation.free, "It needs a free parameter.")
DRAWS = Need(
    lambda s: s.method.has_draws(s),
    "It needs inference.bootstrap.draws above 0 and, by moments, a target that is `data` or has a std_error.",
)


@dataclass(frozen=True)
class Frame:
    """A table of numbers: a Parquet file of a run, and an attribute of a result."""

    name: str
    columns: Mapping[str, str] = field(default_factory=dict)  # what each means; see reporting/codebook.py for the rest
    attrs: Mapping[str, str] = field(default_factory=dict)  # what it carries beside its notes and caveats
    needs: tuple[Need, ...] = ()  # beyond those of its step
    yearly: tuple[str, ...] | None = ()  # the series whose values it holds or gives away year by year; None for all
    uses: tuple[str, ...] = ()  # of the series in `detrended`, those whose caveats it inherits
    working: bool = False  # it only passes work from one step to another, and is no result


@dataclass(frozen=True)
class Step:
    """The function `name` of sortcycle.`module` takes a `Scenario`, and returns the tables that it writes by name."""

    name: str
    module: str
    reads: tuple[str, ...]  # of these, the ones that the scenario has
    writes: tuple[Frame, ...]
    needs: tuple[Need, ...] = ()
    series: Callable[[Settings], Iterable[str]] = lambda s: ()  # the ones that it reads as they were prepared
    shards: Callable[[Settings], int] | None = None  # the function then takes (shard, shards) too
    cost: Callable[[Settings], sizing.Cost] = sizing.reading  # of a job of the rule that has its name
