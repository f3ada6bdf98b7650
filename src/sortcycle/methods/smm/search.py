"""The multistart search, from starting points to the best fit."""

import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.search import multistart, starts
from sortcycle.methods.smm import notes_on_fit
from sortcycle.notes import FAILED_FIT, add_notes, attach
from sortcycle.steps.problem import criterion, moment_function
from sortcycle.steps.scenario import Scenario, Tables


def draw_starts(r: Scenario) -> Tables:
    return {"points": starts.draw_starts(r.shared(moment_function), r.settings.estimation.starts, r.settings.seed)}


def search_starts(r: Scenario, shard: int, shards: int) -> Tables:
    return {"searches": multistart.search_shard(r.shared(criterion), r["points"], shard, shards)}


def _judge(r: Scenario, theta: Array, table: pd.DataFrame, fit: pd.DataFrame) -> None:
    """Mark the table of starts and that of the fit. A failure is the first thing that they say."""
    misses = notes_on_fit.misses_at(r, theta)
    fit["status"] = misses.status
    fit.attrs["on_bound"] = multistart.bounds_reached(misses.moments, theta)
    for each in (table, fit):
        each.attrs["missed"] = misses.names(misses.missed)
    of_fit = [*notes_on_fit.failure(r, misses, table), *notes_on_fit.unmoved_targets(r, misses)]
    of_search = notes_on_fit.of_search(misses.moments, table)
    add_notes(table, sorted([*of_search, *of_fit], key=lambda note: note.code != FAILED_FIT))
    add_notes(fit, of_fit)


def select_best(r: Scenario) -> Tables:
    problem = r.shared(criterion)
    table = multistart.select(problem.moments, r.shards("searches"))
    s, theta = r.settings, multistart.estimate_of(table, problem.moments.free)
    fit = multistart.fit_table(problem, theta)
    fit.attrs["weights"] = s.estimation.weights
    if not s.estimation.free:
        return {"starts": table, "fit": fit.assign(status="not estimated")}
    _judge(r, theta, table, fit)
    bias = list(notes_on_fit.of_bias(r, theta))
    add_notes(fit, bias)
    attach(table, bias)
    if problem.moments.shocks.continuous_wedges:
        from sortcycle.steps.simulate import grid_caveats  # with the household, which most searches do without

        add_notes(fit, grid_caveats(s, problem.moments.point(theta)))
    return {"starts": table, "fit": fit}
