"""The model's parameters and their valid ranges."""

from __future__ import annotations

import warnings
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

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
DRIFT = Range(-1, 1, "()")


class Group(NamedTuple):
    """Where a parameter plays its part. One that has none of these is read by the equilibrium of every year."""

    shock: str = ""  # it matters only while this shock is active
    z_process: str = ""  # it belongs to this law of z alone
    transition: bool = False  # it sets transition probabilities
    household: bool = False  # only the household's problem uses it
    capital_wedge: bool = False  # it is a slope of the capital wedge
    series: str = ""  # it describes the trend or the noise of this series, and matters only while that is observed


def _parameter(
    default: float, valid: Range, symbol: str, description: str, neutral: float | None = None, **group: Any
) -> Any:
    """`symbol` is TeX. `neutral` is the value implied by the paper, and by results from before the parameter."""
    facts = {"range": valid, "symbol": symbol, "description": description, "neutral": neutral, "group": Group(**group)}
    return field(default=default, metadata=facts)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The model's parameters, given by name, as in `Parameters(psi=0.5)`. The defaults are the paper's Tables 1 and 2.

    Any of them may be an array, and arrays broadcast together. To change some and keep the rest, use
    `dataclasses.replace(p, psi=0.5)`. The values that z takes, such as `z_h`, are parameters, but the z of one period
    is a state that `solve` takes apart: a recession is `solve(p, p.z_h)`.
    """

    alpha: Value = _parameter(0.3, FRACTION, r"\alpha", "Capital intensity")
    gamma: Value = _parameter(0.6, FRACTION, r"\gamma", "Labor intensity")
    delta: Value = _parameter(0.10, Range(0, 1, "[]"), r"\delta", "Depreciation rate", household=True)
    beta: Value = _parameter(0.96, FRACTION, r"\beta", "Discount factor", household=True)
    xi: Value = _parameter(9.0, Range(1, inf, "()"), r"\xi", "Elasticity of substitution")
    p_l: Value = _parameter(
        0.977, PERSISTENCE, "p_l", "Probability of staying in a boom", shock="z", z_process="two_state", transition=True
    )
    p_h: Value = _parameter(
        0.688,
        PERSISTENCE,
        "p_h",
        "Probability of staying in a recession",
        shock="z",
        z_process="two_state",
        transition=True,
    )
    sigma_2: Value = _parameter(0.0, NON_NEGATIVE, r"\sigma_2", "Std of the log capital wedge")
    psi: Value = _parameter(0.4022, Range(0, 1, "[]"), r"\psi", "Intensity of worker type")
    z_h: Value = _parameter(
        0.3984, NON_NEGATIVE, "z_h", "Slope of the labor wedge in a recession", shock="z", z_process="two_state"
    )
    lambda_theta: Value = _parameter(2.6160, POSITIVE, r"\lambda_\theta", "Rate of the firm-type distribution")
    lambda_x: Value = _parameter(0.8681, POSITIVE, r"\lambda_x", "Rate of the worker-type distribution")
    sigma_1: Value = _parameter(0.2293, NON_NEGATIVE, r"\sigma_1", "Std of the log labor wedge, given type")

    # Beyond the paper's numerical exercise, to which the defaults reduce.
    z_l: Value = _parameter(
        0.0, NON_NEGATIVE, "z_l", "Slope of the labor wedge in a boom", z_process="two_state", neutral=0.0
    )
    risk_aversion: Value = _parameter(1.0, POSITIVE, r"\sigma_C", "Relative risk aversion", household=True, neutral=1.0)

    # Section 5. The paper gives no values, so these are illustrative.
    rho_A: Value = _parameter(0.9, AUTOREGRESSION, r"\rho_A", "Persistence of log A", shock="A", transition=True)
    sigma_A: Value = _parameter(0.01, NON_NEGATIVE, r"\sigma_A", "Std of innovations to log A", shock="A")
    rho_theta: Value = _parameter(0.9, PERSISTENCE, r"\rho", "Persistence of a firm's type", shock="lambda_theta")
    lambda_theta_ratio: Value = _parameter(
        1.05,
        Range(1, inf, "()"),
        r"\lambda_\theta^H/\lambda_\theta^L",
        "High over low firm-type rate",
        shock="lambda_theta",
    )
    p_theta_l: Value = _parameter(
        0.9,
        PERSISTENCE,
        r"p_\theta^L",
        "Probability of staying at the low firm-type rate",
        shock="lambda_theta",
        transition=True,
    )
    p_theta_h: Value = _parameter(
        0.7,
        PERSISTENCE,
        r"p_\theta^H",
        "Probability of staying at the high firm-type rate",
        shock="lambda_theta",
        transition=True,
    )
    rho_1: Value = _parameter(
        0.8, AUTOREGRESSION, r"\rho_1", "Persistence of the labor wedge's log std", shock="sigma_1", transition=True
    )
    sigma_l: Value = _parameter(
        0.05, NON_NEGATIVE, r"\sigma_l", "Std of innovations to the labor wedge's log std", shock="sigma_1"
    )
    rho_2: Value = _parameter(
        0.8, AUTOREGRESSION, r"\rho_2", "Persistence of the capital wedge's log std", shock="sigma_2", transition=True
    )
    sigma_k: Value = _parameter(
        0.05, NON_NEGATIVE, r"\sigma_k", "Std of innovations to the capital wedge's log std", shock="sigma_2"
    )

    # A continuous z, in place of booms and recessions: log z is an AR(1) around log z_bar.
    z_bar: Value = _parameter(0.05, POSITIVE, r"\bar{z}", "Median slope of the labor wedge", z_process="continuous")
    rho_z: Value = _parameter(
        0.9, AUTOREGRESSION, r"\rho_z", "Persistence of log z", shock="z", z_process="continuous", transition=True
    )
    sigma_z: Value = _parameter(
        0.045, NON_NEGATIVE, r"\sigma_z", "Std of innovations to log z", shock="z", z_process="continuous"
    )
    growth_A: Value = _parameter(0.005, DRIFT, "g_A", "Drift of log A", shock="A")

    # A capital wedge that rises with the firm's type, which the paper mentions and leaves out.
    z_k_l: Value = _parameter(
        0.0, NON_NEGATIVE, "z^k_l", "Slope of the capital wedge in a boom", capital_wedge=True, neutral=0.0
    )
    z_k_h: Value = _parameter(
        0.0,
        NON_NEGATIVE,
        "z^k_h",
        "Slope of the capital wedge in a recession",
        shock="z",
        z_process="two_state",
        capital_wedge=True,
        neutral=0.0,
    )

    # The capital wedge as a shock of its own: log z_k is an AR(1) around log z_k_l.
    rho_z_k: Value = _parameter(
        0.8, AUTOREGRESSION, r"\rho_{z^k}", "Persistence of log z_k", shock="z_k", transition=True
    )
    sigma_z_k: Value = _parameter(0.03, NON_NEGATIVE, r"\sigma_{z^k}", "Std of innovations to log z_k", shock="z_k")

    # What the model leaves unexplained in an observed series: a random walk with drift, and white noise.
    drift_wage_inequality: Value = _parameter(
        0.005, DRIFT, "g_W", "Drift of log wage inequality", series="wage_inequality"
    )
    step_wage_inequality: Value = _parameter(
        0.02, NON_NEGATIVE, r"\sigma_W", "Std of steps in the trend of log wage inequality", series="wage_inequality"
    )
    noise_wage_inequality: Value = _parameter(
        0.01, NON_NEGATIVE, r"\nu_W", "Std of noise in log wage inequality", series="wage_inequality"
    )
    drift_tfpr_dispersion: Value = _parameter(0.005, DRIFT, "g_R", "Drift of TFPR dispersion", series="tfpr_dispersion")
    step_tfpr_dispersion: Value = _parameter(
        0.02, NON_NEGATIVE, r"\sigma_R", "Std of steps in the trend of TFPR dispersion", series="tfpr_dispersion"
    )
    noise_tfpr_dispersion: Value = _parameter(
        0.01, NON_NEGATIVE, r"\nu_R", "Std of noise in TFPR dispersion", series="tfpr_dispersion"
    )
    drift_revenue_top10: Value = _parameter(
        0.005, DRIFT, "g_T", "Drift of the top tenth's share", series="revenue_top10"
    )
    step_revenue_top10: Value = _parameter(
        0.02, NON_NEGATIVE, r"\sigma_T", "Std of steps in the trend of the top tenth's share", series="revenue_top10"
    )
    noise_revenue_top10: Value = _parameter(
        0.01, NON_NEGATIVE, r"\nu_T", "Std of noise in the top tenth's share", series="revenue_top10"
    )


def _declared(fact: str) -> dict[str, Any]:
    return {f.name: f.metadata[fact] for f in fields(Parameters) if f.metadata[fact] is not None}


RANGES: dict[str, Range] = _declared("range")
SYMBOLS: dict[str, str] = _declared("symbol")
DESCRIPTIONS: dict[str, str] = _declared("description")
NEUTRAL: dict[str, float] = _declared("neutral")
GROUPS: dict[str, Group] = _declared("group")


def _having(**traits: str | bool) -> tuple[str, ...]:
    """The parameters whose group has these traits."""
    return tuple(name for name, group in GROUPS.items() if traits.items() <= group._asdict().items())


SHOCK_PARAMETERS = {group.shock: _having(shock=group.shock) for group in GROUPS.values() if group.shock}
SERIES_PARAMETERS = {group.series: _having(series=group.series) for group in GROUPS.values() if group.series}
Z_PROCESS_PARAMETERS = {process: _having(z_process=process) for process in ("two_state", "continuous")}
TRANSITION_PARAMETERS = _having(transition=True)
HOUSEHOLD_PARAMETERS = _having(household=True)
CAPITAL_WEDGE_PARAMETERS = _having(capital_wedge=True)
STATIC_PARAMETERS = tuple(name for name, group in GROUPS.items() if group == Group())


def law_of(shock: str, z_process: str = "two_state") -> tuple[str, ...]:
    """The parameters of a shock's transitions: two chances of staying, or the persistence of an AR(1)."""
    return tuple(name for name in _having(shock=shock, transition=True) if GROUPS[name].z_process in ("", z_process))


AUTOREGRESSIVE_SHOCKS = tuple(shock for shock in SHOCK_PARAMETERS if len(law_of(shock)) == 1)


def can_move_together(active: Collection[str], z_process: str) -> bool:
    """A two-state z takes the capital wedge with it, from z_k_l to z_k_h, so z_k cannot also have a law of its own."""
    return z_process == "continuous" or not {"z", "z_k"}.issubset(active)


def parameters_in_use(
    shocks: list[str],
    z_process: str = "two_state",
    *,
    random_walk: bool = False,
    capital_wedge: bool = False,
    observed: Collection[str] = (),
) -> list[str]:
    """Names of the parameters that matter when only `shocks` are active.

    `random_walk` is the law of log A, and `observed` has the series whose trends are part of the model.
    """
    idle = {name for shock, names in SHOCK_PARAMETERS.items() if shock not in shocks for name in names}
    idle |= {name for process, names in Z_PROCESS_PARAMETERS.items() if process != z_process for name in names}
    idle |= {name for series, names in SERIES_PARAMETERS.items() if series not in observed for name in names}
    idle.add("rho_A" if random_walk else "growth_A")
    if not (capital_wedge or "z_k" in shocks):
        idle.update(CAPITAL_WEDGE_PARAMETERS)
    return [name for name in RANGES if name not in idle]


def warn_if_ignored(p: Parameters, states: dict[str, Any]) -> None:
    """For `solve`, whose `states` are None where they were left out. One period does not read the shocks' laws."""
    read = [*(getattr(p, name) for name in STATIC_PARAMETERS), *states.values()]
    shape = np.broadcast_shapes(*map(np.shape, read))
    for name in (name for name in RANGES if name not in STATIC_PARAMETERS):
        value, state = getattr(p, name), "z_k" if name.startswith("z_k") else "z" if name.startswith("z_") else ""
        left_out = state and states[state] is None
        varies = np.ndim(value) and len(np.unique(value)) > 1
        lost = varies and (left_out or np.broadcast_shapes(shape, np.shape(value)) != shape)
        if lost or (left_out and name in ("z_l", "z_k_l") and np.any(value)):
            remedy = "To see what it does, use the `evaluate` or `moments` of a Model or a result."
            if state:
                remedy = f"It takes {state} as a state, which is 0 unless you give it: call solve(p, {state}=p.{name})."
            warnings.warn(f"solve does not read {name} from the parameters. {remedy}", stacklevel=3)
