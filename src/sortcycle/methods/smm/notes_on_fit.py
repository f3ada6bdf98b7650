"""The notes of a search: how it went, what its best fit misses, and what the model says would reach the targets."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.inference.coverage import persistent
from sortcycle.estimation.moments.bias import biased_targets
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search import multistart, remedies
from sortcycle.estimation.search.misses import Misses, moved
from sortcycle.model.parameters import (
    HOUSEHOLD_PARAMETERS,
    RANGES,
    SHOCK_PARAMETERS,
    TRANSITION_PARAMETERS,
    can_move_together,
)
from sortcycle.notes import Note
from sortcycle.notes import search as notes
from sortcycle.notes.moments import short_sample_bias
from sortcycle.steps.problem import criterion, data_terms, moment_function, target_covariance, target_windows
from sortcycle.steps.scenario import Scenario

OTHER_STARTS = 2
MOST_NAMED = 4


def of_search(moments: MomentFunction, starts: pd.DataFrame) -> Iterator[Note]:
    """For the table of `multistart.select`, if any parameter is free."""
    theta, reached = multistart.estimate_of(starts, moments.free), starts["reached_best"].sum()
    if edge := multistart.edge_at(moments, theta):
        yield notes.at_edge(edge)
    for name, bound in multistart.bounds_reached(moments, theta).items():
        yield notes.on_a_bound(name, bound, ends_the_model=bound in (RANGES[name].low, RANGES[name].high))
    if (unmoved := ~starts["moved"]).any():
        yield notes.searches_unmoved(unmoved.sum(), len(starts), selected_too=(unmoved & starts["selected"]).any())
    if reached == 1:
        yield notes.one_best_start()
    if objectives := multistart.lower_than_selected(starts):
        yield notes.unfinished_search_lower(*objectives)
    yield notes.starts_reached(reached, len(starts), multistart.count_statuses(starts["status"]))


def of_bias(r: Scenario, theta: Array) -> Iterator[Note]:
    moments = r.shared(criterion).moments
    if gaps := biased_targets(moments, theta, target_windows(r.settings, r.settings.targets)):
        yield short_sample_bias(gaps, moments.needs_capital)


def _errors(r: Scenario, by_variance: bool) -> Array:
    """The error of a very persistent series is a guess. It excuses no miss, unless the weights rest on it too."""
    guessed = np.isin(list(r.settings.targets), [] if by_variance else list(persistent(r.shared(data_terms))))
    return np.where(guessed, 0, np.sqrt(np.diag(r.shared(target_covariance).matrix)))


def misses_at(r: Scenario, theta: Array) -> Misses:
    by_variance = r.settings.estimation.weights in ("diagonal", "optimal")
    return Misses(r.shared(criterion), theta, partial(_errors, r, by_variance), by_variance)


def _fixed(r: Scenario) -> remedies.Ranges:
    """The parameters that are not estimated but could be, with bounds that take in their present values."""
    s = r.settings
    left_out = {*s.estimation.free, *(() if s.targets_capital else HOUSEHOLD_PARAMETERS)}
    names = [name for name in s.usable_parameters if name not in left_out and name in s.estimation.bounds]
    spans = {name: (s.parameters[name], *s.estimation.bounds[name]) for name in names}
    return {name: (min(span), max(span)) for name, span in spans.items()}


def _gaps(misses: Misses, model: Array, which: Array) -> notes.Gaps:
    return dict(zip(misses.names(which), zip(model[which], misses.criterion.targets[which], strict=True), strict=True))


def _freeing(r: Scenario, names: list[str]) -> notes.Freeing:
    """A parameter that sets transition probabilities cannot be estimated on one simulated path."""
    s, chain = r.settings, set(names) <= set(TRANSITION_PARAMETERS)
    return notes.Freeing(names, not (chain and s.targets_capital), chain and s.estimation.moments == "simulated")


def _change(remedy: remedies.Remedy) -> notes.Change:
    return notes.Change(remedy.parameter, remedy.present, remedy.value)


def _find_remedies(r: Scenario, misses: Misses, starts: pd.DataFrame) -> notes.Remedies:
    if beyond := remedies.wider_bounds(misses):
        return notes.Remedies(beyond_bounds=beyond)
    points = np.vstack([misses.theta, multistart.initial_points(starts, misses.moments.free)[:OTHER_STARTS]])
    found = remedies.other_values(misses, _fixed(r), points)
    if fitting := [_change(remedy) for remedy in found if remedy.misfit <= 1][:MOST_NAMED]:
        return notes.Remedies(changes=fitting, freeing=_freeing(r, [fitting[0].parameter]))
    if found and (closest := found[0]).misfit < 0.9 * np.max(misses.gaps / misses.tolerance):
        left = np.abs(closest.model - misses.criterion.targets) > misses.tolerance
        return notes.Remedies(closest=(_change(closest), _gaps(misses, closest.model, left)))
    return notes.Remedies()


def failure(r: Scenario, misses: Misses, starts: pd.DataFrame) -> Iterator[Note]:
    if misses.missed.any():
        on_bound = multistart.bounds_reached(misses.moments, misses.theta)
        yield notes.failed_fit(_gaps(misses, misses.model, misses.missed), on_bound, _find_remedies(r, misses, starts))


def _shocks_that_move(r: Scenario, misses: Misses) -> dict[str, Array]:
    """For each idle shock, which targets it moves at its configured size."""
    s, found = r.settings, {}
    for shock in (name for name in SHOCK_PARAMETERS if name not in s.shocks.active):
        shocks = s.shocks.model_copy(update={"active": [*s.shocks.active, shock]})
        if not can_move_together(shocks.active, shocks.z_process):
            continue
        moments = moment_function(Scenario(r.name, s.model_copy(update={"shocks": shocks})))
        found[shock] = moved(misses.model, moments(misses.theta[None]))
    return found


def unmoved_targets(r: Scenario, misses: Misses) -> Iterator[Note]:
    movers = remedies.movers(misses, _fixed(r)) if misses.unmoved.any() else {}
    for i in np.flatnonzero(misses.unmoved).tolist():
        fixed = [name for name, moves in movers.items() if moves[i]]
        shocks = [] if fixed else [name for name, moves in _shocks_that_move(r, misses).items() if moves[i]]
        name, model, target = misses.moments.names[i], misses.model[i], misses.criterion.targets[i]
        yield notes.unmoved_target(name, model, target, _freeing(r, fixed), shocks)
