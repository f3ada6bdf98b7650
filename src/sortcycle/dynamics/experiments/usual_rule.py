"""A history of the active shocks that the household does not foresee: it saves as its policy says.

Each year's income is exact. Between the grid points of an AR(1), the logit of the saving rate is interpolated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.config.experiments import OR_FORESIGHT, PRESENT, Term
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.euler import Budget
from sortcycle.dynamics.experiments.paths import HIGH_RATE, Paths, named_values, resting_names, same
from sortcycle.dynamics.experiments.transition import SETTLED, Attempt, Transition, until_settled
from sortcycle.dynamics.household import Policy, policy_for, solve_together
from sortcycle.dynamics.simulation import capital_path
from sortcycle.errors import SortcycleError
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks
from sortcycle.prose import listed

LONGEST_REACH = 2.0  # in logs, how far a random walk may move the trend
TWO_STATES = {
    "z": {"z": ("z_l", "z_h"), "z_k": ("z_k_l", "z_k_h")},
    "lambda_theta": {"lambda_theta": ("lambda_theta", HIGH_RATE)},
}


def _switches(shocks: Shocks) -> dict[str, dict[str, tuple[str, str]]]:
    """For each active shock with two states, the low and the high value of each variable that it moves."""
    return {shock: TWO_STATES[shock] for shock in shocks.names if shock not in shocks.autoregressive}


def _state(year: int, given: Mapping[str, Term], ends: Mapping[str, tuple[str, str]], p: Parameters) -> int:
    """0 for the low state and 1 for the high one."""
    named, wanted = named_values(p), {}
    for name, (factor, of) in given.items():
        wanted[name] = factor * named[ends[name][0] if of == PRESENT else of]
    fitting = [state for state in (0, 1) if all(same(wanted[name], named[ends[name][state]]) for name in given)]
    if not fitting:
        states = (listed(f"{name} = {float(named[ends[name][state]])!r}" for name in given) for state in (0, 1))
        by_name = ", for z also by the names 'z_l' and 'z_h'" if "z" in given else ""
        raise SortcycleError(
            f"In year {year}, the household has no rule for {listed(f'{name} = {v:g}' for name, v in wanted.items())}: "
            f"it knows only {', or '.join(states)}. Give one of those{by_name}, {OR_FORESIGHT}."
        )
    named_high = any(term.of == ends[name][1] for name, term in given.items())  # tells them apart if z_l = z_h
    return fitting[-1] if named_high else fitting[0]


def as_history(paths: Paths, p: Parameters, shocks: Shocks) -> Paths:
    """With the values of two-state shocks by their names. A recession brings its own z_k."""
    history = dict(paths)
    for ends in _switches(shocks).values():
        if given := [name for name in ends if name in paths]:
            by_year = enumerate(zip(*(paths[name] for name in given), strict=True))
            states = [_state(year, dict(zip(given, terms, strict=True)), ends, p) for year, terms in by_year]
            history |= {name: [Term(1.0, names[state]) for state in states] for name, names in ends.items()}
    return history


def _require_within(name: str, low: float, high: float, values: Array, remedy: str) -> None:
    if (outside := ~((values >= low * (1 - 1e-12)) & (values <= high * (1 + 1e-12)))).any():
        raise SortcycleError(
            f"In year {np.argmax(outside)}, the household has no rule for {name} = {values[outside][0]:g}: it knows "
            f"only values from {low:g} to {high:g}. {remedy}, {OR_FORESIGHT}."
        )


def _between(name: str, grid: Array, values: Array) -> Array:
    """The weight of each point of an AR(1)'s grid in each year."""
    _require_within(name, grid[0], grid[-1], values, f"Raise shocks.points.{name}")
    if grid[0] == grid[-1]:
        return np.full((len(values), len(grid)), 1 / len(grid))
    return scipy.interpolate.CubicSpline(np.log(grid), np.eye(len(grid)))(np.log(values))


def _weights(economy: Economy, paths: Paths, values: Mapping[str, Array]) -> Array:
    """That of each state of the chain, in each year."""
    shocks, years, parts = economy.shocks, len(values["z"]), []
    states, switches, resting = shocks.states(economy.p), _switches(shocks), resting_names(shocks)
    for name in shocks.names:
        if name in switches:
            high = [term.of != resting[name] for term in paths[name]] if name in paths else [False] * years
            parts.append(np.eye(2)[np.array(high, int)])
        elif name == "A" and shocks.random_walk:
            far = float(np.exp(LONGEST_REACH * (1 - economy.p.alpha)))
            _require_within(name, 1 / far, far, values[name], "Move it less")
            parts.append(np.ones((years, 1)))
        else:
            parts.append(_between(name, states[name].ravel(), values[name]))
    return reduce(lambda left, right: (left[:, :, None] * right[:, None]).reshape(years, -1), parts)


def _policies(economies: Sequence[Economy]) -> list[Policy | None]:
    valid = {}
    for row, economy in enumerate(economies):
        try:
            valid[row] = economy.budget
        except SortcycleError:
            continue  # and is raised again when its policy is asked for
    solved = dict(zip(valid, solve_together(list(valid.values())), strict=True))
    return [solved.get(row) for row in range(len(economies))]


class _Household:
    """One economy's. `lift` is the factor by which a random walk in A has raised the trend, in each year."""

    def __init__(self, economy: Economy, policy: Policy | None, weights: Array, income: Array, lift: Array) -> None:
        policy = policy or economy.policy  # which says why there is none
        if reach := np.ptp(np.log(np.append(1, lift))):
            low, high = policy.capital_range
            policy = policy_for(policy.budget, (low * np.exp(-reach), high * np.exp(reach)))
        self.budget, self.lift, self.growth = policy.budget, lift, float(np.squeeze(policy.budget.usual_growth))
        self.start = policy.resting_capital(baseline := economy.shocks.baseline)
        self.resting_consumption = float(policy.consumption(self.start, baseline))
        years = replace(self.budget, income=income / lift ** (1 - self.budget.alpha))
        self.policy = replace(policy, budget=years, saving_logit=weights @ policy.saving_logit)

    def follow(self, years: int) -> tuple[Array, Array]:
        """(K, C), relative to the trend that there would have been."""
        path = np.minimum(np.arange(years + 1), len(self.lift) - 1)
        lift, budget = self.lift[path], self.policy.budget
        growth = self.growth * lift[1:] / lift[:-1]
        K = capital_path(self.policy, path[:-1], self.start / lift[0], growth)
        return K[:-1] * lift[:-1], (budget.wealth(K[:-1], budget.income[path[:-1]]) - growth * K[1:]) * lift[:-1]


def by_usual_rule(
    economies: Sequence[Economy], paths: Paths, values: Mapping[str, Array], budget: Budget, growth: Array, shown: int
) -> Transition:
    """From a long boom, along the years of `budget`. `values` are those of the shocks in these years."""
    households, failures, length = {}, dict[int, SortcycleError](), budget.income.shape[1]
    resting_consumption = np.full((len(economies), 1), np.nan)
    for row, (economy, policy) in enumerate(zip(economies, _policies(economies), strict=True)):
        own = {name: path[row] for name, path in values.items()}
        lift = own["A"] ** (1 / (1 - economy.p.alpha)) if economy.shocks.random_walk else np.ones(length)
        try:
            households[row] = _Household(economy, policy, _weights(economy, paths, own), budget.income[row], lift)
            resting_consumption[row] = households[row].resting_consumption
        except SortcycleError as error:
            failures[row] = error

    def attempt(rows: Array, years: int) -> Attempt:
        none = np.full((2, years), np.nan)
        K, C = np.stack([households[row].follow(years) if row in households else none for row in rows], axis=1)
        settled = np.abs(np.log(C[:, -1] / C[:, (length + years) // 2])) < np.sqrt(SETTLED)  # half way, the root of it
        return Attempt(K, C, settled, {at: failures[row] for at, row in enumerate(rows) if row in failures})

    return until_settled(attempt, budget, growth, resting_consumption, shown)
