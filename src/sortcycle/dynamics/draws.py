"""Impulse responses at each of many parameter vectors."""

from dataclasses import replace

import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.responses import response_array
from sortcycle.errors import SortcycleError
from sortcycle.model.parameters import TRANSITION_PARAMETERS
from sortcycle.progress import Progress


def responses_at(economy: Economy, free: list[str], points: Array, horizon: int, start: str) -> list[Array | None]:
    """At each row of `points`, the responses as one flat array, or None if the household cannot be solved."""
    progress, new_chains = Progress("Responses of bootstrap draws", len(points)), set(free) & set(TRANSITION_PARAMETERS)
    responses: list[Array | None] = []
    for point in points.tolist():
        p = replace(economy.p, **dict(zip(free, point, strict=True)))
        drawn = replace(economy, p=p, shocks=economy.shocks.at(p) if new_chains else economy.shocks)
        try:
            responses.append(response_array(drawn, horizon, start).ravel())
        except SortcycleError:
            responses.append(None)
        progress(len(responses))
    return responses


def responses_by_draw(economy: Economy, draws: pd.DataFrame, free: list[str], horizon: int, start: str) -> pd.DataFrame:
    """One row for each draw that found a least value."""
    finished = draws[draws["status"].isin(["converged", "edge"])]
    responses = responses_at(economy, free, finished[free].to_numpy(float), horizon, start)
    return pd.DataFrame({"draw": finished["draw"].to_numpy(), "responses": pd.Series(responses, dtype=object)})
