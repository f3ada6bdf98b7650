"""How far the grid of a continuous z or z_k is from the AR(1) that it stands for."""

from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.model.equilibrium import Equilibrium, exists

FINE = np.linspace(
    -7, 7, 141
)  # the log of a wedge, in long-run stds. The trapezoid rule is all but exact under a normal density.
ROUNDING = 1e-12  # a smaller std is no variation
LARGE_ERROR, LARGE_CHANCE = 0.02, 1e-3


class GridError(NamedTuple):
    shock: str
    points: int
    error: float  # the largest relative error in the std that the shock gives a variable, with other shocks at rest
    lost: float  # the share of years in which the AR(1) would be too low for an equilibrium

    @property
    def coarse(self) -> bool:
        return self.error > LARGE_ERROR

    @property
    def too_low(self) -> bool:
        return self.lost > LARGE_CHANCE


def _std(values: Array, chances: Array) -> float:
    return float(np.sqrt(np.cov(values, aweights=chances, ddof=0)))


def _error_of(economy: Economy, shock: str) -> GridError:
    p, shocks, axis = economy.p, economy.shocks, economy.shocks.names.index(shock)
    grid, (rho, sigma) = (
        shocks.components[axis].grid,
        (p.rho_z, p.sigma_z) if shock == "z" else (p.rho_z_k, p.sigma_z_k),
    )
    wedges = {"z": np.asarray(p.z_bar if shocks.continuous else p.z_l), "z_k": np.asarray(p.z_k_l)}
    wedges[shock] = wedges[shock] * np.exp(sigma * np.concatenate([grid, FINE / np.sqrt(1 - rho**2)]))
    every = Equilibrium(p, A=np.ones(()), K=np.ones(()), **wedges)
    with np.errstate(all="ignore"):
        valid = exists(every)
    eq = Equilibrium(p, A=every.A, K=every.K, **wedges | {shock: wedges[shock][valid]})
    chances = np.moveaxis(shocks.probability.reshape(shocks.shape), axis, 0).reshape(len(grid), -1).sum(axis=1)
    normal = np.exp(-(FINE**2) / 2)
    on_grid, exact = np.append(chances, 0 * FINE)[valid], np.append(0 * grid, normal / normal.sum())[valid]
    errors = [0.0]
    for name in economy.measures.columns.values():
        values = np.broadcast_to(economy.measures.of(eq, name), exact.shape)
        if (std := _std(values, exact)) > ROUNDING:
            errors.append(abs(_std(values, on_grid) / std - 1))
    return GridError(shock, len(grid), max(errors), 1 - exact.sum())


def grid_errors(economy: Economy) -> list[GridError]:
    """One for each wedge that moves continuously.

    A grid has the exact mean, variance and autocorrelation of the wedge's log. It errs in the tails, which matter as
    far as a variable bends in that log.
    """
    return [_error_of(economy, shock) for shock in economy.shocks.continuous_wedges]
