"""The aggregate shocks of sections 4.3 and 5, as one Markov chain of independent components.

An AR(1) stands on Rouwenhorst's grid. A random walk has no grid: the economy is measured relative to it, so in the
chain it is a component with the single state A = 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from sortcycle.arrays import Array, random_stream
from sortcycle.errors import NoEquilibriumError
from sortcycle.model import chains
from sortcycle.model.equilibrium import Equilibrium, solve
from sortcycle.model.parameters import SHOCK_PARAMETERS, Parameters, law_of

# The parameters that set each shock's transition probabilities. A continuous z has rho_z instead.
LAWS = {shock: law_of(shock) for shock in SHOCK_PARAMETERS}


@dataclass(frozen=True, eq=False)
class Shock:
    """One component. `Shocks.states` turns its grid into values of the variable it is named for."""

    name: str
    grid: Array
    transition: Array
    baseline: int  # the state of a long boom
    impulse: Array  # the transition that an impulse forces at date 0: a rise in the variable


def _two_state(name: str, stay_low: Array | float, stay_high: Array | float) -> Shock:
    """The impulse forces the high state."""
    return Shock(name, np.array([0.0, 1.0]), chains.switches(2, stay_low, stay_high), 0, chains.switches(2, 0, 1))


def _autoregression(name: str, rho: Array | float, points: int) -> Shock:
    """The impulse raises the mean by one innovation std, by turning on switches that are off."""
    grid = chains.rouwenhorst_grid(points, rho)
    impulse = chains.switches(points, stay_off=1 - 1 / grid[..., -1], stay_on=1)
    return Shock(name, grid, chains.rouwenhorst_transition(points, rho), points // 2, impulse)


def _component(name: str, law: Sequence[Array | float], points: int) -> Shock:
    """`law` is the chances of staying low and high, or a persistence."""
    if points == 1:
        return Shock(name, np.zeros(1), np.ones((1, 1)), 0, np.ones((1, 1)))
    return _two_state(name, *law) if len(law) == 2 else _autoregression(name, law[0], points)


class Shocks:
    """The joint chain. States are numbered with the last component changing fastest.

    Transition probabilities are fixed here while sizes come from the parameters passed later, so
    one chain and one path serve every parameter vector of a search. A search over the probabilities
    themselves gives them as arrays, and gets a stack of chains, which has no path.
    """

    def __init__(
        self,
        p: Parameters,
        active: Sequence[str],
        points: Mapping[str, int],
        z_process: str = "two_state",
        random_walk: bool = False,  # whether log A is one
    ) -> None:
        self.names = [name for name in SHOCK_PARAMETERS if name in active]
        self.z_process, self.random_walk = z_process, random_walk and "A" in active
        self.laws = {name: law_of(name, z_process) for name in self.names}
        self.autoregressive = [name for name, law in self.laws.items() if len(law) == 1]
        points = {**points, "A": 1} if self.random_walk else points
        self.shape = tuple(points[name] if name in self.autoregressive else 2 for name in self.names)
        self.components = [
            _component(name, [getattr(p, each) for each in law], size)
            for (name, law), size in zip(self.laws.items(), self.shape, strict=True)
        ]
        self.baseline = int(np.ravel_multi_index([shock.baseline for shock in self.components], self.shape))

    @property
    def continuous(self) -> bool:
        """Whether log z is an AR(1)."""
        return self.z_process == "continuous"

    @property
    def continuous_wedges(self) -> list[str]:
        """Of z and z_k, those whose log moves as an AR(1)."""
        return [name for name in self.autoregressive if name in ("z", "z_k")]

    def at(self, p: Parameters, **points: int) -> "Shocks":
        """The same shocks with the transition probabilities of `p`, and these numbers of grid points."""
        own = dict(zip(self.names, self.shape, strict=True))
        return Shocks(p, self.names, own | points, self.z_process, self.random_walk)

    def two_phases(self, p: Parameters) -> "Shocks":
        """The chain whose states say what a boom and a recession look like. With a two-state z it is this one.

        A continuous z is put on two points. They lie one long-run std of log z either side of log z_bar.
        """
        return self.at(p, z=2) if self.continuous else self

    @cached_property
    def transition(self) -> Array:
        return reduce(chains.side_by_side, (shock.transition for shock in self.components))

    @cached_property
    def probability(self) -> Array:
        """The ergodic distribution."""
        rows = (chains.stationary(shock.transition)[..., None, :] for shock in self.components)
        return reduce(chains.side_by_side, rows)[..., 0, :]

    @cached_property
    def recession(self) -> Array:
        """In which states z is high: z_h, or if it is continuous, above z_bar."""
        return self.by_state(self.grid("z"), 1)[0] > 1e-9

    def impulse(self, name: str) -> Array:
        """The joint transition that forces one shock and leaves the others."""
        parts = (s.impulse if s.name == name else np.eye(len(s.grid)) for s in self.components)
        return reduce(chains.side_by_side, parts)

    def path(self, periods: int, seed: int) -> Array:
        """State indices from the baseline. Each shock has its own stream, whatever else is active."""
        paths = [
            chains.sample_path(shock.transition, shock.baseline, periods, random_stream(seed, shock.name))
            for shock in self.components
        ]
        return np.ravel_multi_index(tuple(paths), self.shape)

    def grid(self, name: str) -> Array:
        """A shock's grid along its own axis, with a last axis left for a batch of parameter vectors."""
        if name not in self.names:
            return np.zeros(())
        shape = [size if other == name else 1 for other, size in zip(self.names, self.shape, strict=True)]
        return self.components[self.names.index(name)].grid.T.reshape([*shape, -1])

    def states(self, p: Parameters) -> dict[str, Array]:
        """Each variable's values. Broadcasting spares work for outcomes that a shock does not touch."""
        if self.continuous:
            z, z_k = p.z_bar * np.exp(p.sigma_z * self.grid("z")), np.asarray(p.z_k_l)
        else:
            z, z_k = (np.where(self.grid("z") == 1, *ends) for ends in ((p.z_h, p.z_l), (p.z_k_h, p.z_k_l)))
        return {
            "z": z,
            "A": np.exp(p.sigma_A * self.grid("A")),
            "lambda_theta": p.lambda_theta * (1 + (p.lambda_theta_ratio - 1) * self.grid("lambda_theta")),
            "sigma_1": p.sigma_1 * np.exp(p.sigma_l * self.grid("sigma_1")),
            "sigma_2": p.sigma_2 * np.exp(p.sigma_k * self.grid("sigma_2")),
            "z_k": z_k * np.exp(p.sigma_z_k * self.grid("z_k")),
        }

    def by_state(self, value: Array, batch: int) -> Array:
        """A value laid out like `states`, as a (batch, states) matrix."""
        return np.broadcast_to(value, (*self.shape, batch)).reshape(-1, batch).T.copy()

    def unchecked_equilibrium(self, p: Parameters) -> Equilibrium:
        """All states at K = 1 for a batch of parameter vectors, laid out like `states`."""
        states = self.states(p)
        z, A, z_k = (states.pop(name) for name in ("z", "A", "z_k"))
        return Equilibrium(replace(p, **states), z, A, np.ones(()), z_k)

    def state_values(self, p: Parameters) -> dict[str, Array]:
        """Each variable's value in each state, for one parameter vector."""
        return {name: self.by_state(value, 1)[0] for name, value in self.states(p).items()}

    def keeps_types_exponential(self, p: Parameters) -> Array:
        """Section 5's condition on rho: lambda_theta^H < lambda_theta^L / rho."""
        return np.logical_or("lambda_theta" not in self.names, p.rho_theta * p.lambda_theta_ratio < 1)

    def orders_z(self, p: Parameters) -> Array:
        """A recession is the state with the higher z."""
        return np.logical_or("z" not in self.names or self.continuous, p.z_l <= p.z_h)

    def admits(self, p: Parameters) -> Array:
        """Where the parameters describe these shocks at all."""
        return self.keeps_types_exponential(p) & self.orders_z(p)

    def equilibrium(self, p: Parameters) -> Equilibrium:
        """Every state at K = 1 for one parameter vector. A state with no equilibrium is refused."""
        if not self.keeps_types_exponential(p):
            raise NoEquilibriumError(
                "Firm types stay exponential only if rho_theta * lambda_theta_ratio < 1. Lower either."
            )
        if not self.orders_z(p):
            raise NoEquilibriumError("z_l, the boom's z, must lie below z_h, the recession's. Lower z_l.")
        return solve_states(p, self.state_values(p))


def solve_states(p: Parameters, states: Mapping[str, Array], K: float = 1.0) -> Equilibrium:
    """The equilibrium at given values of the shock variables. Tables stored before there was a z_k have none."""
    varying = {name: states[name] for name in SHOCK_PARAMETERS if name not in ("z", "A", "z_k")}
    return solve(replace(p, **varying), states["z"], A=states["A"], K=K, z_k=states.get("z_k", 0.0))
