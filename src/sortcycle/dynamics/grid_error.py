"""How far the grid of a continuous z is from the AR(1) that it stands for."""

from dataclasses import replace

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.model.equilibrium import Equilibrium, exists
from sortcycle.notes import Caveat, Note

FINE = np.linspace(-7, 7, 141)  # log z, in long-run stds. The trapezoid rule is all but exact under a normal density.
ROUNDING = 1e-12  # a smaller std is no variation
LARGE_ERROR, LARGE_CHANCE = 0.02, 1e-3


def _std(values: Array, chances: Array) -> float:
    return float(np.sqrt(np.cov(values, aweights=chances, ddof=0)))


def grid_error(economy: Economy) -> tuple[float, list[Note]]:
    """The largest relative error in the std that z gives a variable, with other shocks at rest, and any doubts.

    The grid has the exact mean, variance and autocorrelation of log z. It errs in the tails, which matter as far as a
    variable bends in log z.
    """
    if not (economy.shocks.continuous and "z" in economy.shocks.names):
        return np.nan, []
    p, z = economy.p, economy.shocks.components[0]
    logs = p.sigma_z * np.concatenate([z.grid, FINE / np.sqrt(1 - p.rho_z**2)])
    every = Equilibrium(p, p.z_bar * np.exp(logs), np.ones(()), np.ones(()), np.asarray(p.z_k_l))
    with np.errstate(all="ignore"):
        valid = exists(every)
    eq, normal = replace(every, z=every.z[valid]), np.exp(-(FINE**2) / 2)
    on_grid = np.append(economy.shocks.probability.reshape(len(z.grid), -1).sum(axis=1), 0 * FINE)[valid]
    exact = np.append(0 * z.grid, normal / normal.sum())[valid]
    errors = [0.0]
    for name in economy.measures.columns.values():
        values = np.broadcast_to(economy.measures.of(eq, name), exact.shape)
        if (std := _std(values, exact)) > ROUNDING:
            errors.append(abs(_std(values, on_grid) / std - 1))
    caveats = []
    if (error := max(errors)) > LARGE_ERROR:
        fact = f"The grid of {len(z.grid)} points for z misses a variable's standard deviation by {error:.1%}."
        caveats.append(Caveat("coarse grid", fact, "Raise shocks.points.z."))
    if (lost := 1 - exact.sum()) > LARGE_CHANCE:
        fact = f"In {lost:.1%} of years a continuous z would be too low for an equilibrium, which its grid hides."
        caveats.append(Caveat("z too low", fact, "Raise z_bar or lambda_theta, or lower sigma_z."))
    return error, caveats
