"""Intervals for the responses, the standard table and welfare, from the bootstrap's draws or the posterior's.

The economy is solved once at each draw. The table `outcomes` keeps, for each, one flat array under each result's name.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.draws import Outcome, outcomes_at
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.paths import samples
from sortcycle.dynamics.responses import response_array
from sortcycle.dynamics.simulation import investment_has_log
from sortcycle.dynamics.welfare import FOR_DRAWS, costs_of
from sortcycle.estimation.cycle.bands import beyond, outcome_bands
from sortcycle.estimation.cycle.business_cycle import model_statistics
from sortcycle.estimation.moments.path_moments import PathFilter
from sortcycle.methods.estimator import estimator
from sortcycle.notes import add_notes, attach, caveats_in, notes_in
from sortcycle.notes.run import draws_left_out
from sortcycle.progress import Progress
from sortcycle.steps.problem import moment_function
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import economy

STATES_AT_ONCE, DRAWS_AT_ONCE = 700, 100
SUBJECTS = {"irf": "the responses", "business_cycle": "the standard table", "welfare": "the welfare costs"}


def usable_draws(r: Scenario) -> pd.DataFrame:
    return r.shared(estimator).draws()


def _outcomes(r: Scenario) -> dict[str, Outcome]:
    """Each is laid out as the numbers of its table, row by row."""
    s = r.settings
    path = s.simulation.periods, s.simulation.burn_in, s.seed
    detrend = PathFilter(s.simulation.periods - s.simulation.burn_in, s.model_filter)

    def responses(economies: Sequence[Economy]) -> Iterator[Array]:
        return (response_array(one, s.irf.horizon, s.irf.start).ravel() for one in economies)

    def business_cycle(economies: Sequence[Economy]) -> Iterator[Array]:
        logs = investment_has_log(r["simulation"].iloc[s.simulation.burn_in :])
        return (model_statistics(sample, detrend, s.measures).ravel() for sample in samples(economies, *path, logs))

    def welfare(economies: Sequence[Economy]) -> Iterator[Array]:
        alike = {"beta", "risk_aversion"}.isdisjoint(s.estimation.free)
        for batch in [economies] if alike else ([one] for one in economies):
            yield from np.column_stack(list(costs_of(batch, FOR_DRAWS).values()))

    return {"irf": responses, "business_cycle": business_cycle, "welfare": welfare}


def solve_draws(r: Scenario, shard: int, shards: int) -> Tables:
    """Draws that are solved together affect each other's last digits, so the batches do not depend on the shards."""
    centre, free = r.shared(economy), r.settings.estimation.free
    points = r.shared(usable_draws)[free].to_numpy(float)
    size = min(1 + STATES_AT_ONCE // len(centre.shocks.probability), DRAWS_AT_ONCE)
    batches = [range(first, min(first + size, len(points))) for first in range(0, len(points), size)][shard::shards]
    progress, rows = Progress("Economies of the draws", sum(map(len, batches))), []
    for batch in batches:
        found = outcomes_at(centre, free, points[batch], r.shared(_outcomes))
        rows += list(zip(batch, *found.values(), strict=True))
        progress(len(rows))
    return {"outcomes": pd.DataFrame(rows, columns=["draw", *SUBJECTS], dtype=object).astype({"draw": int})}


def _bands(r: Scenario, name: str, estimate: Array) -> pd.DataFrame:
    """One row for each number of `estimate`, which is the outcome `name` at the scenario's own parameters."""
    s, free = r.settings, r.settings.estimation.free
    each = pd.concat(r.shards("outcomes")).set_index("draw")[name].sort_index()
    values, draws = np.array(each.dropna().tolist()).reshape(-1, len(estimate)), r.shared(usable_draws)

    def probe(extremes: pd.DataFrame, factor: float) -> list[Array | None]:
        theta = np.array([r.parameters[parameter] for parameter in free])
        points = beyond(r.shared(moment_function), theta, extremes[free].to_numpy(float), factor)
        return outcomes_at(r.shared(economy), free, points, {name: r.shared(_outcomes)[name]})[name]

    table = outcome_bands(estimate, values, draws.loc[each.dropna().index], s.inference.level, probe)
    if unsolved := each.isna().sum():
        add_notes(table, [draws_left_out(SUBJECTS[name], unsolved, s.method.draws)])
    add_notes(table, r.shared(estimator).notes_on_few_draws(len(values)))
    return table


def add_intervals(r: Scenario, table: pd.DataFrame, name: str, prefixes: Mapping[str, str]) -> None:
    """For each column in `prefixes`, two more: its prefix with `lower` and with `upper`. NaN if there are no draws."""
    ends = [prefix + end for prefix in prefixes.values() for end in ("lower", "upper")]
    table[ends] = np.nan
    if "outcomes" in r and len(table):
        limits = _bands(r, name, table[list(prefixes)].to_numpy().ravel())
        table[ends] = limits[["lower", "upper"]].to_numpy().reshape(len(table), -1)
        table.attrs |= {key: limits.attrs[key] for key in ("level", "method", "draws")}
        add_notes(table, notes_in(limits.attrs))
        attach(table, caveats_in(limits.attrs))


def bound_responses(r: Scenario) -> Tables:
    limits = _bands(r, "irf", r["irf"]["response"].to_numpy())
    table = r["irf"].join(limits)
    table.attrs = limits.attrs
    return {"irf_bands": table}
