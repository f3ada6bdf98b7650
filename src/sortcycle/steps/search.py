"""The multistart search, from starting points to the table of parameters."""

import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.moments.bias import bias_warning
from sortcycle.estimation.search import multistart, starts
from sortcycle.notes import FAILED_FIT, Caveat, add_note, attach, caveats_in, notes_of
from sortcycle.steps import verdict
from sortcycle.steps.problem import criterion, fixed_parameters, moment_function, target_windows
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


def select_estimate(r: Scenario) -> Tables:
    if r.settings.by_likelihood:
        return r.module("steps.likelihood").select_centre(r)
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
    if problem.moments.shocks.continuous:
        for caveat in r.module("steps.simulate").grid_caveats(s, problem.moments.point(theta)):
            add_note(fit, "warning", caveat)
    return {"starts": table, "fit": fit}


def list_parameters(r: Scenario) -> Tables:
    """Apart from the selection, so that a change of beta or delta re-estimates nothing that does not need it."""
    s, free = r.settings, r.settings.estimation.free
    values = fixed_parameters(s, household=True) | dict(
        zip(free, multistart.estimate_of(r["starts"], free), strict=True)
    )
    rows = [(name, values[name], name in free) for name in s.parameters_in_use]
    table = pd.DataFrame(rows, columns=["parameter", "value", "estimated"])
    if "z_k_h" in s.parameters_in_use and values["z_k_h"] < values["z_k_l"]:
        fact = "The capital wedge is flatter in a recession than in a boom, which raises TFP there."
        advice = "For a wedge that does not change, set z_k_h to the value of z_k_l."
        add_note(table, "warning", Caveat("wedge falls in recessions", fact, advice, ("z_k_h",)))
    return {"parameters": table}
