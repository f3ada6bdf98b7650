"""Impulse responses at each of many parameter vectors."""

from dataclasses import replace

import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.responses import response_array
from sortcycle.errors import SortcycleError
from sortcycle.progress import Progress


def responses_by_draw(economy: Economy, draws: pd.DataFrame, free: list[str], horizon: int, start: str) -> pd.DataFrame:
    """For each converged draw, its responses as one flat array, or None if the household cannot be solved."""
    converged = draws[draws["status"] == "converged"]
    progress = Progress("Responses of bootstrap draws", len(converged))
    responses: list[Array | None] = []
    for values in converged[free].to_dict("records"):
        p = replace(economy.p, **values)
        drawn = replace(economy, p=p, shocks=economy.shocks.at(p))
        try:
            responses.append(response_array(drawn, horizon, start).ravel())
        except SortcycleError:
            responses.append(None)
        progress(len(responses))
    return pd.DataFrame({"draw": converged["draw"].to_numpy(), "responses": pd.Series(responses, dtype=object)})
