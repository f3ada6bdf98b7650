"""A scenario's moments at parameters that the user types."""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.arrays import one_thread
from sortcycle.config.checks import why_idle
from sortcycle.config.schema import Settings
from sortcycle.errors import SortcycleError, suggest
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.model.parameters import CAPITAL_WEDGE_PARAMETERS, RANGES, TRANSITION_PARAMETERS
from sortcycle.steps.problem import moment_function
from sortcycle.steps.scenario import Scenario


def checked(s: Settings, parameters: Mapping[str, Any]) -> dict[str, float]:
    """Each is one number, for a parameter that plays a part. It may still lie outside its range."""
    for name, value in parameters.items():
        if name not in RANGES:
            raise SortcycleError(f"{name} is not a parameter. {suggest(name, RANGES)}")
        if cause := why_idle(s, name):
            raise SortcycleError(cause)
        number = value.item() if isinstance(value, np.ndarray) and not value.ndim else value
        if not isinstance(number, Real) or isinstance(number, bool):
            shown = f"a {type(value).__name__}" if np.ndim(value) else repr(value)
            raise SortcycleError(
                f"{name} = {shown} is not a number. Give one number for each parameter, and loop over several, as in "
                f"pandas.DataFrame({{x: result.moments({name}=x) for x in grid}})."
            )
    return {name: float(value) for name, value in parameters.items()}


def _widened(r: Scenario) -> dict[tuple[str, ...], MomentFunction]:
    """The moment function with more parameters free, by their names. It is filled as they are asked for."""
    return {}


def _function_of(r: Scenario, given: Mapping[str, float]) -> MomentFunction:
    function = r.shared(moment_function)
    others = {name: value for name, value in given.items() if name not in function.free}
    if not set(others).isdisjoint(TRANSITION_PARAMETERS + CAPITAL_WEDGE_PARAMETERS):  # freeing z_k would order it
        fixed = replace(function.fixed, **others)
        return replace(function, fixed=fixed, shocks=function.shocks.at(fixed))
    kept, names = r.shared(_widened), tuple(others)  # the chain stays, so one function serves every call
    if names and names not in kept:
        ranges = {name: (RANGES[name].low, RANGES[name].high) for name in names}
        kept[names] = replace(function, ranges={**function.ranges, **ranges})
    return kept[names] if names else function


def moments_at(r: Scenario, around: Mapping[str, float], parameters: Mapping[str, Any]) -> pd.Series:
    """The targeted moments at `parameters`, with the rest as in `around`. NaN where there is no equilibrium."""
    given, names = checked(r.settings, parameters), pd.Index(list(r.settings.targets), name="moment")
    if not all(RANGES[name].contains(value) for name, value in given.items()):
        return pd.Series(np.nan, names, name="model")
    if r.settings.by_likelihood:
        return pd.Series(r.module("steps.likelihood").moments_at(r, {**around, **given}), names, name="model")
    function, point = _function_of(r, given), {**around, **given}
    with one_thread():
        return pd.Series(function(np.array([[point[name] for name in function.free]]))[0], names, name="model")
