"""A user's formula for a variable, made as safe to call as a built-in one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sortcycle.config.functions import OwnFunction
from sortcycle.errors import FunctionError

if TYPE_CHECKING:
    from sortcycle.arrays import Array
    from sortcycle.model.equilibrium import Equilibrium

CONTRACT = (
    "A formula takes an equilibrium whose quantities are arrays, with an element for each of many economies, and "
    "returns an array like them. Use NumPy's functions, element by element."
)
STEPS = np.array([0.0, 0.02, 0.05])  # from one economy to three that differ


def _states(eq: Equilibrium) -> dict[str, Array]:
    return {field.name: getattr(eq, field.name) for field in fields(eq) if field.name != "p"}


def _mapped(eq: Equilibrium, change: Callable[[Any], Array]) -> Equilibrium:
    """With `change` applied to every parameter and state."""
    p = replace(eq.p, **{name: change(value) for name, value in vars(eq.p).items()})
    return replace(eq, p=p, **{name: change(value) for name, value in _states(eq).items()})


def _differ(x: Array, y: Array) -> bool:
    return not np.allclose(x, y, rtol=1e-7, atol=1e-10, equal_nan=True)


@dataclass(eq=False)
class OwnFormula:
    """The function sees flat arrays, and only economies that have an equilibrium. The others get NaN."""

    key: str
    function: OwnFunction
    random_walk: bool  # log A is one, and so is no part of the state
    tried: bool = False

    def _values(self, eq: Equilibrium) -> Array:
        return self.function.numbers(self.key, [eq], eq.z.shape, CONTRACT)

    def _refuse(self, fault: str) -> None:
        raise FunctionError(f"{self.key}: {self.function.text} {fault}")

    def _try_out(self, eq: Equilibrium) -> None:
        """These mistakes would give wrong numbers of the right shape."""
        one = _mapped(eq, lambda value: np.repeat(value[:1], len(STEPS)))
        few = replace(one, p=replace(one.p, lambda_theta=one.p.lambda_theta * (1 + STEPS)), z=one.z + STEPS)
        values = self._values(_mapped(few, np.copy))
        if _differ(values[1:], self._values(_mapped(few, lambda value: value[1:].copy()))):
            self._refuse(f"mixes economies: its value in one changes with the others that it is given. {CONTRACT}")
        if _differ(values, self._values(replace(few, K=2 * few.K))):
            self._refuse(
                "depends on the capital stock, and a variable of your own may depend only on the parameters and the "
                "shocks. Make it a ratio: a wage or an income over eq.output is free of capital."
            )
        if self.random_walk and _differ(values, self._values(replace(few, A=2 * few.A))):
            self._refuse(
                "depends on A, which the likelihood takes for a random walk with no level to return to. Make it free "
                "of A, or define it only in scenarios that are estimated by moments."
            )
        self.tried = True

    def __call__(self, eq: Equilibrium) -> Array:
        shape = np.broadcast_shapes(*map(np.shape, (*vars(eq.p).values(), *_states(eq).values())))
        with np.errstate(all="ignore"):
            solved = np.broadcast_to(np.isfinite(eq.log_tfp) & (eq.p.alpha + eq.p.gamma < 1), shape)
        values = np.full(shape, np.nan)
        if solved.any():
            flat = _mapped(eq, lambda value: np.broadcast_to(np.asarray(value, float), shape)[solved])
            if not self.tried:
                self._try_out(flat)
            values[solved] = self._values(flat)
        if len(shape) < 2 and (undefined := solved & ~np.isfinite(values)).any():  # a search just avoids such points
            z = np.broadcast_to(eq.z, shape)[undefined][0]
            self._refuse(f"returned {values[undefined][0]} in the state with z = {z:g}. Make it finite in every state.")
        return values
