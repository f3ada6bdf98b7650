"""Every variable along an experiment, beside the baseline, at one vector of parameters or at many."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from sortcycle.arrays import Array
from sortcycle.config.experiments import MOVABLE, ExperimentSettings
from sortcycle.config.variables import STATE_VARIABLES, Measures
from sortcycle.dynamics.economy import Economy, solve_equilibria
from sortcycle.dynamics.euler import Budget
from sortcycle.dynamics.experiments.foresight import with_foresight
from sortcycle.dynamics.experiments.paths import Paths, anchored, values_by_year
from sortcycle.dynamics.experiments.transition import Transition, over_years
from sortcycle.dynamics.experiments.usual_rule import as_history, by_usual_rule
from sortcycle.dynamics.trend import growth_factors
from sortcycle.errors import SortcycleError
from sortcycle.model.equilibrium import Equilibrium, exists, solve
from sortcycle.model.parameters import STATIC_PARAMETERS, Parameters

WAGES = {f"wage_p{percent}": percent for percent in (10, 50, 90, 99)}
GAINS = {"gain": False, "gain_rebated": True}  # whether the wedges are rebated
LIKE_OUTPUT = ("output", "labor_income", "capital_income", "profit_income", "base_wage")  # proportional to A K^alpha
AMOUNTS = ("capital", "consumption", "investment", "income", *LIKE_OUTPUT, *WAGES)
IN_PERCENT = (*AMOUNTS, "lambda_t")  # whose change is then free of the unit of types
NO_CHANGE = 1e-10  # smaller relative changes are rounding error


@dataclass(frozen=True, eq=False)
class Outcome:
    """One row for each economy. Those in `failures` have NaN."""

    path: dict[str, Array]
    baseline: dict[str, Array]
    gains: dict[str, Array]
    failures: dict[int, SortcycleError]


def own_columns(measures: Measures) -> dict[str, str]:
    """The user's variables by their columns. One that has the name of another column is set apart by a prefix."""
    taken = {*MOVABLE, *WAGES, "experiment"}
    return {f"own_{name}" if name in taken else name: name for name, _ in measures.own}


def changes(outcome: Outcome) -> dict[str, Array]:
    """From the baseline, of all that follows from the path: in percent for IN_PERCENT, and else as a difference."""
    found = {}
    for name in (name for name in outcome.path if name not in MOVABLE):
        gap, baseline = outcome.path[name] - outcome.baseline[name], outcome.baseline[name]
        gap = np.where(np.abs(gap) <= NO_CHANGE * np.abs(baseline), 0.0, gap)
        found[name] = 100 * gap / np.where(baseline > 0, baseline, np.nan) if name in IN_PERCENT else gap
    return found


def _equilibrium(p: Parameters, values: Mapping[str, Array]) -> Equilibrium:
    static = {name: values[name] for name in STATIC_PARAMETERS}
    return Equilibrium(replace(p, **static), values["z"], values["A"], np.ones(()), values["z_k"])


def _at_unit_capital(eq: Equilibrium) -> dict[str, Array]:
    return eq.outcomes() | {name: eq.wage_percentile(percent) for name, percent in WAGES.items()}


def _why_none(year: int, state: Mapping[str, float], psi_at_rest: float) -> SortcycleError:
    """For a year without an equilibrium. Year -1 is the state of rest."""
    when = f"In year {year}" if year >= 0 else "Before year 0"
    if state["psi"] < psi_at_rest and not MOVABLE["lambda_x"].contains(state["lambda_x"]):
        return SortcycleError(
            f"{when}, psi = {state['psi']:g} leaves skill so little part that no lambda_x holds the scale "
            "lambda_x^psi lambda_theta^(1 - psi) fixed. Raise psi, or give lambda_x a value of its own."
        )
    for name in sorted(MOVABLE, key=lambda name: name != "psi"):
        if not MOVABLE[name].contains(state[name]):
            return SortcycleError(f"{when}, {name} = {state[name]:g} is out of range. Keep it in {MOVABLE[name]}.")
    try:
        p = Parameters(**{name: state[name] for name in STATIC_PARAMETERS})
        solve(p, state["z"], A=state["A"], z_k=state["z_k"])
    except SortcycleError as error:
        return type(error)(f"{when}: {error}")
    return SortcycleError(f"{when}, wages overflow floating point. Use less extreme values.")


class Solver:
    """An experiment in an economy. It is solved at the economy's own parameters, or at draws of some of them."""

    def __init__(self, experiment: ExperimentSettings, economy: Economy) -> None:
        self.experiment, self.economy, self.years = experiment, economy, experiment.years_shown

    @cached_property
    def paths(self) -> Paths:
        paths = anchored(self.experiment, self.economy.p, self.economy.shocks)
        return paths if self.experiment.foresight else as_history(paths, self.economy.p, self.economy.shocks)

    def values(self, p: Parameters) -> dict[str, Array]:
        """Of everything that can move: at rest, and then in each year of the path."""
        with np.errstate(all="ignore"):
            return values_by_year(self.paths, p, self.economy.shocks)

    def parameters(self, draws: Mapping[str, Array] | None = None) -> Parameters:
        """With a row for each economy."""
        given = vars(self.economy.p) | dict(draws or {}) | ({} if self.experiment.growth else {"growth_A": 0.0})
        columns = np.broadcast_arrays(*map(np.atleast_1d, given.values()))
        return Parameters(**dict(zip(given, np.array(columns, float)[:, :, None], strict=True)))

    def at_draws(self, draws: Mapping[str, Array]) -> Outcome:
        with np.errstate(all="ignore"):
            return self._solved(self.parameters(draws))

    @cached_property
    def at_estimate(self) -> Outcome:
        """At the economy's own parameters, where a failure is an error."""
        if (found := self.at_draws({})).failures:
            raise found.failures[0]
        return found

    def _solved(self, p: Parameters) -> Outcome:
        values = self.values(p)
        eq = _equilibrium(p, values)
        static, growth = _at_unit_capital(eq), np.exp(p.growth_A / (1 - p.alpha))
        holds = [exists(eq), *(MOVABLE[name].contains(values[name]) for name in MOVABLE)]
        valid = reduce(np.logical_and, [*holds, *map(np.isfinite, static.values())])
        transitions = {rebate: self._transition(p, values, eq, growth, rebate) for rebate in GAINS.values()}
        own = transitions[self.economy.rebate_wedges]

        failures = transitions[not self.economy.rebate_wedges].failures | own.failures | self._endless(p)
        for row in np.flatnonzero(~valid.all(axis=1)).tolist():
            column = int(np.argmin(valid[row]))
            state = {name: float(path[row, column]) for name, path in values.items()}
            failures[row] = _why_none(column - 1, state, float(values["psi"][row, 0]))

        plain = Measures(own=self.economy.measures.own)
        columns = STATE_VARIABLES | own_columns(plain)
        unscaled = {column: np.broadcast_to(plain.of(eq, name), valid.shape) for column, name in columns.items()}
        by_year = values | static | unscaled
        during = {name: over_years(value[:, 1:], self.years) for name, value in by_year.items()}
        path = self._in_levels(during, own.capital, own.consumption, growth)
        at_rest = {name: value[:, :1] for name, value in by_year.items()}
        baseline = self._in_levels(at_rest, own.capital[:, :1], own.resting_consumption, growth)
        for row in np.flatnonzero(~np.isfinite(path["output"] + baseline["output"]).all(axis=1)).tolist():
            year = np.argmin(np.isfinite(path["output"][row] + baseline["output"][row]))
            failures.setdefault(row, SortcycleError(f"In year {year}, output overflows floating point. Lower `years`."))
        gains = {name: transitions[rebate].gain for name, rebate in GAINS.items()}
        for table in (path, baseline, gains):
            for value in table.values():
                value[list(failures)] = np.nan
        return Outcome(path, baseline, gains, failures)

    def _each(self, p: Parameters) -> list[Parameters]:
        rows = np.hstack(list(vars(p).values())).tolist()
        return [Parameters(**dict(zip(vars(p), row, strict=True))) for row in rows]

    def _endless(self, p: Parameters) -> dict[int, SortcycleError]:
        """The economies that grow too fast for utility to be finite, or shrink too fast to have a balanced path."""
        failures = {}
        for row, own in enumerate(self._each(p) if self.experiment.growth else ()):
            try:
                growth_factors(replace(own, sigma_A=0.0))
            except SortcycleError as error:
                failures[row] = error
        return failures

    def _transition(
        self, p: Parameters, values: Mapping[str, Array], eq: Equilibrium, growth: Array, rebate: bool
    ) -> Transition:
        budget = Budget.of(eq, np.ones((1, 1)), rebate)  # its states are the years, which no chain links
        during = budget.map(lambda value: value[:, 1:] if value.shape[1] > 1 else value)
        if self.experiment.foresight:
            return with_foresight(budget.map(lambda value: value[:, :1]), during, growth, self.years)
        economies = [Economy(own, self.economy.shocks.at(own), rebate) for own in self._each(p)]
        solve_equilibria(economies)
        history = {name: value[:, 1:] for name, value in values.items()}
        return by_usual_rule(economies, self.paths, history, during, growth, self.years)

    def _in_levels(self, by_year: Mapping[str, Array], K: Array, C: Array, growth: Array) -> dict[str, Array]:
        """From values at K = 1, and from capital and consumption relative to the trend."""
        alpha, trend = by_year["alpha"], growth ** np.arange(self.years)
        scale, technology = trend * K**alpha, trend ** (1 - alpha)
        scaled = {name: by_year[name] * scale for name in AMOUNTS if name in by_year}
        table = {name: by_year[name] for name in MOVABLE} | {"A": by_year["A"] * technology}
        income_share = np.ones(()) if self.economy.rebate_wedges else by_year["income_share"]
        income = income_share * scaled["output"]
        table |= {"capital": K * trend, "output": scaled["output"], "consumption": C * trend}
        table |= {"investment": income - C * trend, "income": income}
        table |= {name: value for name, value in by_year.items() if name not in table} | scaled
        table["log_tfp"] = by_year["log_tfp"] + np.log(technology)
        table["rental_rate"], table["income_share"] = by_year["rental_rate"] * K ** (alpha - 1), income_share
        levels = np.empty((len(table), *trend.shape))
        for level, value in zip(levels, table.values(), strict=True):
            level[:] = value
        return dict(zip(table, levels, strict=True))
