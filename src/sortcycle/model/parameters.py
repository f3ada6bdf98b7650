"""The model's parameters and their valid ranges."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field, fields
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from sortcycle.arrays import Array

    Value = float | Array


@dataclass(frozen=True)
class Range:
    """An interval; `brackets` says which ends belong to it."""

    low: float
    high: float
    brackets: str

    def contains(self, value: Value) -> Any:
        above = value >= self.low if self.brackets[0] == "[" else value > self.low
        below = value <= self.high if self.brackets[1] == "]" else value < self.high
        return above & below

    def __str__(self) -> str:
        return f"{self.brackets[0]}{self.low:g}, {self.high:g}{self.brackets[1]}"


POSITIVE = Range(0, inf, "()")
NON_NEGATIVE = Range(0, inf, "[)")
FRACTION = Range(0, 1, "()")
PERSISTENCE = Range(0, 1, "[)")
AUTOREGRESSION = Range(-1, 1, "()")


def _parameter(default: float, valid: Range, description: str) -> Any:
    return field(default=default, metadata={"range": valid, "description": description})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The model's parameters, given by name, as in `Parameters(psi=0.5)`. The defaults are the paper's Tables 1 and 2.

    Any of them may be an array, and arrays broadcast together. To change some and keep the rest, use
    `dataclasses.replace(p, psi=0.5)`. The values that z takes, such as `z_h`, are parameters, but the z of one period
    is a state that `solve` takes apart: a recession is `solve(p, p.z_h)`.
    """

    alpha: Value = _parameter(0.3, FRACTION, "Capital intensity")
    gamma: Value = _parameter(0.6, FRACTION, "Labor intensity")
    delta: Value = _parameter(0.10, Range(0, 1, "[]"), "Depreciation rate")
    beta: Value = _parameter(0.96, FRACTION, "Discount factor")
    xi: Value = _parameter(9.0, Range(1, inf, "()"), "Elasticity of substitution")
    p_l: Value = _parameter(0.977, PERSISTENCE, "Probability of staying in a boom")
    p_h: Value = _parameter(0.688, PERSISTENCE, "Probability of staying in a recession")
    sigma_2: Value = _parameter(0.0, NON_NEGATIVE, "Std of the log capital wedge")
    psi: Value = _parameter(0.4022, Range(0, 1, "[]"), "Intensity of worker type")
    z_h: Value = _parameter(0.3984, NON_NEGATIVE, "Slope of the labor wedge in a recession")
    lambda_theta: Value = _parameter(2.6160, POSITIVE, "Rate of the firm-type distribution")
    lambda_x: Value = _parameter(0.8681, POSITIVE, "Rate of the worker-type distribution")
    sigma_1: Value = _parameter(0.2293, NON_NEGATIVE, "Std of the log labor wedge, given type")

    # Beyond the paper's numerical exercise, to which the defaults reduce.
    z_l: Value = _parameter(0.0, NON_NEGATIVE, "Slope of the labor wedge in a boom")
    risk_aversion: Value = _parameter(1.0, POSITIVE, "Relative risk aversion")

    # Section 5. The paper gives no values, so these are illustrative.
    rho_A: Value = _parameter(0.9, AUTOREGRESSION, "Persistence of log A")
    sigma_A: Value = _parameter(0.01, NON_NEGATIVE, "Std of innovations to log A")
    rho_theta: Value = _parameter(0.9, PERSISTENCE, "Persistence of a firm's type")
    lambda_theta_ratio: Value = _parameter(1.05, Range(1, inf, "()"), "High over low firm-type rate")
    p_theta_l: Value = _parameter(0.9, PERSISTENCE, "Probability of staying at the low firm-type rate")
    p_theta_h: Value = _parameter(0.7, PERSISTENCE, "Probability of staying at the high firm-type rate")
    rho_1: Value = _parameter(0.8, AUTOREGRESSION, "Persistence of the labor wedge's log std")
    sigma_l: Value = _parameter(0.05, NON_NEGATIVE, "Std of innovations to the labor wedge's log std")
    rho_2: Value = _parameter(0.8, AUTOREGRESSION, "Persistence of the capital wedge's log std")
    sigma_k: Value = _parameter(0.05, NON_NEGATIVE, "Std of innovations to the capital wedge's log std")

    # A continuous z, in place of booms and recessions: log z is an AR(1) around log z_bar.
    z_bar: Value = _parameter(0.05, POSITIVE, "Median slope of the labor wedge")
    rho_z: Value = _parameter(0.9, AUTOREGRESSION, "Persistence of log z")
    sigma_z: Value = _parameter(0.045, NON_NEGATIVE, "Std of innovations to log z")
    growth_A: Value = _parameter(0.005, Range(-1, 1, "()"), "Drift of log A")

    # A capital wedge that rises with the firm's type, which the paper mentions and leaves out.
    z_k_l: Value = _parameter(0.0, NON_NEGATIVE, "Slope of the capital wedge in a boom")
    z_k_h: Value = _parameter(0.0, NON_NEGATIVE, "Slope of the capital wedge in a recession")


RANGES: dict[str, Range] = {f.name: f.metadata["range"] for f in fields(Parameters)}
DESCRIPTIONS: dict[str, str] = {f.name: f.metadata["description"] for f in fields(Parameters)}

# Parameters that matter only while their shock is active.
SHOCK_PARAMETERS = {
    "z": ("z_h", "p_l", "p_h", "rho_z", "sigma_z", "z_k_h"),
    "A": ("rho_A", "sigma_A", "growth_A"),
    "lambda_theta": ("lambda_theta_ratio", "p_theta_l", "p_theta_h", "rho_theta"),
    "sigma_1": ("rho_1", "sigma_l"),
    "sigma_2": ("rho_2", "sigma_k"),
}
AUTOREGRESSIVE_SHOCKS = ("A", "sigma_1", "sigma_2")
# Parameters that set transition probabilities, and those that only the household's problem uses.
TRANSITION_PARAMETERS = ("p_l", "p_h", "rho_A", "p_theta_l", "p_theta_h", "rho_1", "rho_2", "rho_z")
HOUSEHOLD_PARAMETERS = ("beta", "delta", "risk_aversion")
# Parameters that belong to one law of z alone.
Z_PROCESS_PARAMETERS = {"two_state": ("z_l", "z_h", "p_l", "p_h", "z_k_h"), "continuous": ("z_bar", "rho_z", "sigma_z")}
CAPITAL_WEDGE_PARAMETERS = ("z_k_l", "z_k_h")


def parameters_in_use(
    shocks: list[str], z_process: str = "two_state", *, random_walk: bool = False, capital_wedge: bool = False
) -> list[str]:
    """Names of the parameters that matter when only `shocks` are active. `random_walk` is the law of log A."""
    idle = {name for shock, names in SHOCK_PARAMETERS.items() if shock not in shocks for name in names}
    idle |= {name for process, names in Z_PROCESS_PARAMETERS.items() if process != z_process for name in names}
    idle |= {"rho_A" if random_walk else "growth_A", *(() if capital_wedge else CAPITAL_WEDGE_PARAMETERS)}
    return [name for name in RANGES if name not in idle]


def warn_if_ignored(p: Parameters, states: dict[str, Any]) -> None:
    """For `solve`, whose `states` are None where they were left out. One period does not read the shocks' laws."""
    ignored = [*(name for names in SHOCK_PARAMETERS.values() for name in names), "z_l", "z_bar", "z_k_l"]
    ignored += HOUSEHOLD_PARAMETERS
    read = [*(value for name, value in vars(p).items() if name not in ignored), *states.values()]
    shape = np.broadcast_shapes(*map(np.shape, read))
    for name in ignored:
        value, state = getattr(p, name), "z_k" if name.startswith("z_k") else "z" if name.startswith("z_") else ""
        left_out = state and states[state] is None
        varies = np.ndim(value) and len(np.unique(value)) > 1
        lost = varies and (left_out or np.broadcast_shapes(shape, np.shape(value)) != shape)
        if lost or (left_out and name in ("z_l", "z_k_l") and np.any(value)):
            remedy = "To see what it does, use the `evaluate` or `moments` of a Model or a result."
            if state:
                remedy = f"It takes {state} as a state, which is 0 unless you give it: call solve(p, {state}=p.{name})."
            warnings.warn(f"solve does not read {name} from the parameters. {remedy}", stacklevel=3)
