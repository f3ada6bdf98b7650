"""A scenario's moments at parameters that the user types."""

import warnings
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.config.checks import why_idle
from sortcycle.config.schema import Settings
from sortcycle.errors import SortcycleError, suggest
from sortcycle.methods.estimator import estimator
from sortcycle.model.parameters import RANGES
from sortcycle.notes import Note
from sortcycle.notes.experiments import psi_moved_alone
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


def moments_at(r: Scenario, around: Mapping[str, float], parameters: Mapping[str, Any]) -> pd.Series:
    """The targeted moments at `parameters`, with the rest as in `around`. NaN where there is no equilibrium."""
    given, names = checked(r.settings, parameters), pd.Index(list(r.settings.targets), name="moment")
    if not all(RANGES[name].contains(value) for name, value in given.items()):
        return pd.Series(np.nan, names, name="model")
    return pd.Series(r.shared(estimator).moments(around, given), names, name="model")


def notes_on_units(around: Mapping[str, float], parameters: Mapping[str, float]) -> list[Note]:
    """Warn if psi moves, unless the scale that the data identify is held fixed, as an experiment holds it."""

    def log_scale(p: Mapping[str, float]) -> float:
        return p["psi"] * np.log(p["lambda_x"]) + (1 - p["psi"]) * np.log(p["lambda_theta"])

    new = {**around, **parameters}
    with np.errstate(all="ignore"):
        held = "lambda_x" in parameters and abs(log_scale(new) - log_scale(around)) < 1e-9
    if new["psi"] == around["psi"] or held:
        return []
    note = psi_moved_alone()
    warnings.warn(f"{note} ({note.code})", stacklevel=3)
    return [note]
