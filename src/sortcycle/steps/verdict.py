"""The verdict on a fit, in words: what it misses, and what the model says would mend that."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.inference.coverage import persistent
from sortcycle.estimation.search import remedies
from sortcycle.estimation.search.misses import Misses, moved
from sortcycle.estimation.search.multistart import bounds_reached, initial_points
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS, SHOCK_PARAMETERS, TRANSITION_PARAMETERS, can_move_together
from sortcycle.notes import FAILED_FIT, Caveat, Note
from sortcycle.prose import listed
from sortcycle.steps.problem import criterion, data_terms, moment_function, target_covariance
from sortcycle.steps.scenario import Scenario

UNMOVED = "unmoved target"
OTHER_STARTS = 2
MOST_NAMED = 4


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


def _against(misses: Misses, model: Array, which: Array) -> str:
    rows = zip(misses.names(which), model[which], misses.criterion.targets[which], strict=True)
    return listed(f"{name} is {value:.3g} against a target of {target:.3g}" for name, value, target in rows)


def _how_to_change(r: Scenario, names: list[str]) -> str:
    """A parameter that sets transition probabilities cannot be estimated on one simulated path."""
    s, chain = r.settings, set(names) <= set(TRANSITION_PARAMETERS)
    it, key = ("it", f"parameters.{names[0]}") if len(names) == 1 else ("one", "one under parameters")
    if chain and s.targets_capital:
        return f"Set {key}"
    also = " with estimation.moments: sample" * (chain and s.estimation.moments == "simulated")
    return f"Set {key}, or add {it} to estimation.free{also}"


def _mending(r: Scenario, misses: Misses, starts: pd.DataFrame) -> Iterator[str]:
    if beyond := remedies.wider_bounds(misses):
        reached = listed(f"{name} = {value:.3g}" for name, value in beyond.items())
        yield f"Wider bounds would mend it, at {reached}: change {listed(f'estimation.bounds.{n}' for n in beyond)}."
        return
    points = np.vstack([misses.theta, initial_points(starts, misses.moments.free)[:OTHER_STARTS]])
    found = remedies.other_values(misses, _fixed(r), points)
    if fitting := [remedy for remedy in found if remedy.misfit <= 1][:MOST_NAMED]:
        first, *others = (f"{each.parameter} = {each.value:g} (now {each.present:g})" for each in fitting)
        yield f"The fixed parameter {first} would reach the targets."
        if others:
            yield f"So would {listed(others, 'or')}."
        yield f"{_how_to_change(r, [fitting[0].parameter])}."
        return
    yield "No one fixed parameter was found that reaches every target."
    if found and (closest := found[0]).misfit < 0.9 * np.max(misses.gaps / misses.tolerance):
        left = np.abs(closest.model - misses.criterion.targets) > misses.tolerance
        yield (
            f"The closest is {closest.parameter} = {closest.value:g} (now {closest.present:g}), "
            f"where {_against(misses, closest.model, left)}."
        )
    yield "Free several parameters, activate another shock, change estimation.weights or drop a target."


def failure(r: Scenario, misses: Misses, starts: pd.DataFrame) -> Iterator[Note]:
    if misses.missed.any():
        held = [f"{name} at its bound of {at:g}" for name, at in bounds_reached(misses.moments, misses.theta).items()]
        cause = [f"The search could come no closer, with {listed(held)}."] if held else []
        yield Caveat(
            FAILED_FIT,
            f"The fit failed: in the model, {_against(misses, misses.model, misses.missed)}.",
            " ".join([*cause, *_mending(r, misses, starts)]),
            tuple(misses.names(misses.missed)),
        )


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


def _moving(r: Scenario, misses: Misses, target: int, movers: dict[str, Array]) -> str:
    if names := [name for name, moves in movers.items() if moves[target]]:
        return f"The fixed {listed(names)} would move it. {_how_to_change(r, names)}. Or drop the target."
    if shocks := [name for name, moves in _shocks_that_move(r, misses).items() if moves[target]]:
        advice = f"A shock to {listed(shocks, 'or')} would: add it to shocks.active, or drop the target."
        return f"No fixed parameter moves it either. {advice}"
    return "No fixed parameter or other shock moves it either. Drop the target."


def unmoved_targets(r: Scenario, misses: Misses) -> Iterator[Note]:
    movers = remedies.movers(misses, _fixed(r)) if misses.unmoved.any() else {}
    for i in np.flatnonzero(misses.unmoved).tolist():
        name, model, target = misses.moments.names[i], misses.model[i], misses.criterion.targets[i]
        fact = f"No free parameter moves {name}, which stays at {model:.3g} against a target of {target:.3g}."
        yield Caveat(UNMOVED, fact, _moving(r, misses, i, movers), (name,))
