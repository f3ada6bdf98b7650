"""The multistart search, from starting points to the best fit."""

import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.moments.bias import bias_warning
from sortcycle.estimation.search import multistart, starts
from sortcycle.notes import FAILED_FIT, Caveat, add_note, attach, caveats_in, notes_of
from sortcycle.steps import verdict
from sortcycle.steps.problem import criterion, moment_function, target_windows
from sortcycle.steps.scenario import Scenario, Tables


def draw_starts(r: Scenario) -> Tables:
    return {"points": starts.draw_starts(r.shared(moment_function), r.settings.estimation.starts, r.settings.seed)}


def search_starts(r: Scenario, shard: int, shards: int) -> Tables:
    return {"searches": multistart.search_shard(r.shared(criterion), r["points"], shard, shards)}


def _judge(r: Scenario, theta: Array, table: pd.DataFrame, fit: pd.DataFrame) -> None:
    """Mark the table of starts and that of the fit. A failure is the first thing that they say."""
    misses = verdict.misses_at(r, theta)
    fit["status"] = misses.status
    fit.attrs["on_bound"] = multistart.bounds_reached(misses.moments, theta)
    found = [*verdict.failure(r, misses, table), *verdict.unmoved_targets(r, misses)]
    for each in (table, fit):
        each.attrs["missed"] = misses.names(misses.missed)
        for caveat in found:
            add_note(each, "warning", caveat)
    failures = [str(caveat) for caveat in caveats_in(table.attrs) if caveat.code == FAILED_FIT]
    notes_of(table).sort(key=lambda note: note["text"] not in failures)


def select_best(r: Scenario) -> Tables:
    problem = r.shared(criterion)
    table = multistart.select(problem.moments, r.shards("searches"))
    s, theta = r.settings, multistart.estimate_of(table, problem.moments.free)
    fit = multistart.fit_table(problem, theta)
    fit.attrs["weights"] = s.estimation.weights
    if not s.estimation.free:
        return {"starts": table, "fit": fit.assign(status="not estimated")}
    _judge(r, theta, table, fit)
    if text := bias_warning(problem.moments, theta, target_windows(s, s.targets)):
        fact, advice = text.split(". ", maxsplit=1)
        add_note(fit, "warning", bias := Caveat("short-sample bias", f"{fact}.", advice))
        attach(table, [bias])
    if problem.moments.shocks.continuous_wedges:
        from sortcycle.steps.simulate import grid_caveats  # with the household, which most searches do without

        for caveat in grid_caveats(s, problem.moments.point(theta)):
            add_note(fit, "warning", caveat)
    return {"starts": table, "fit": fit}
