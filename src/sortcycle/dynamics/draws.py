"""The economy at each of many parameter vectors."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy, solve_equilibria
from sortcycle.dynamics.household import solve_together
from sortcycle.errors import FunctionError, SortcycleError
from sortcycle.model.parameters import TRANSITION_PARAMETERS

Outcome = Callable[[Sequence[Economy]], Iterable[Array]]  # gives a flat array for each economy


def _each(compute: Callable[[Sequence[Economy]], Iterable[Any]], economies: Sequence[Economy]) -> list[Any]:
    """With None for an economy that has no such result, which costs the others nothing but time."""
    try:
        return list(compute(economies)) if economies else []
    except FunctionError:
        raise
    except SortcycleError:
        return [None] if len(economies) == 1 else [found for one in economies for found in _each(compute, [one])]


def outcomes_at(
    economy: Economy, free: list[str], points: Array, outcomes: Mapping[str, Outcome]
) -> dict[str, list[Array | None]]:
    """Each outcome at each row of `points`, or None where it cannot be computed."""
    new_chains = not set(free).isdisjoint(TRANSITION_PARAMETERS)
    drawn = (replace(economy.p, **dict(zip(free, row, strict=True))) for row in points.tolist())
    economies = [replace(economy, p=p, shocks=economy.shocks.at(p) if new_chains else economy.shocks) for p in drawn]
    solve_equilibria(economies)
    valid = [one for one in economies if _each(lambda own: [own[0].budget], [one])[0]]
    solved = []
    for one, policy in zip(valid, solve_together([one.budget for one in valid]), strict=True):
        if policy:
            vars(one)["policy"] = policy  # fills the cached property
            solved.append(one)
    found = {name: dict(zip(solved, _each(outcome, solved), strict=True)) for name, outcome in outcomes.items()}
    return {name: [own.get(one) for one in economies] for name, own in found.items()}
