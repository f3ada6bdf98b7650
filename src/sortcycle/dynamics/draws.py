"""Impulse responses at each of many parameter vectors."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.household import solve_together
from sortcycle.dynamics.responses import response_array
from sortcycle.errors import SortcycleError
from sortcycle.model.parameters import TRANSITION_PARAMETERS
from sortcycle.progress import Progress

DRAWS_AT_ONCE = 100


def _solve_policies(economies: list[Economy]) -> None:
    """Fill in the policies of economies with one chain, at a fraction of the cost of solving each."""
    valid = []
    for economy in economies:
        with suppress(SortcycleError):
            valid.append((economy, economy.budget))
    policies = solve_together([budget for _, budget in valid])
    for (economy, _), policy in zip(valid, policies, strict=True):
        if policy:
            vars(economy)["policy"] = policy


def responses_at(economy: Economy, free: list[str], points: Array, horizon: int, start: str) -> list[Array | None]:
    """At each row of `points`, the responses as one flat array, or None if the household cannot be solved."""
    progress, new_chains = Progress("Responses of bootstrap draws", len(points)), set(free) & set(TRANSITION_PARAMETERS)
    responses: list[Array | None] = []
    size = 1 if new_chains else DRAWS_AT_ONCE
    for first in range(0, len(points), size):
        drawn = [
            replace(economy.p, **dict(zip(free, row, strict=True))) for row in points[first : first + size].tolist()
        ]
        economies = [
            replace(economy, p=p, shocks=economy.shocks.at(p) if new_chains else economy.shocks) for p in drawn
        ]
        _solve_policies(economies)
        for each in economies:
            try:
                responses.append(response_array(each, horizon, start).ravel())
            except SortcycleError:
                responses.append(None)
        progress(len(responses))
    return responses


def responses_by_draw(economy: Economy, draws: pd.DataFrame, free: list[str], horizon: int, start: str) -> pd.DataFrame:
    """One row for each draw that found a least value."""
    finished = draws[draws["status"].isin(["converged", "edge"])]
    responses = responses_at(economy, free, finished[free].to_numpy(float), horizon, start)
    return pd.DataFrame({"draw": finished["draw"].to_numpy(), "responses": pd.Series(responses, dtype=object)})
