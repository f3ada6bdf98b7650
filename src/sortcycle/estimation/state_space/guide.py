"""What the data suggest for some parameters of the state-space model, given the others. See likelihood/placing.py."""

from dataclasses import replace

import numpy as np
from scipy.special import logit

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.placing import Placing
from sortcycle.estimation.likelihood.priors import Priors
from sortcycle.estimation.state_space.density import StateSpace, in_batches
from sortcycle.estimation.state_space.kalman import System
from sortcycle.estimation.state_space.structure import LAWS, OBSERVABLE
from sortcycle.model import sorting
from sortcycle.model.parameters import Parameters

EITHER_SIDE = np.array([[-1.0], [1.0]])
UP_TO = np.array([[0.1], [1.0]])  # the part of the room left that is suggested for a source that need not fill it
PERSISTENT = 0.7  # the error of the labor share's mean, over its standard deviation


def _lambda_theta(model: StateSpace, p: Parameters, value: float, error: float) -> Array:
    """At which wage inequality is on target."""
    ends = value + EITHER_SIDE * error
    std = ends if model.measures.wages == "std" else np.sqrt(ends)
    lambda_t = p.lambda_x * (p.psi / (p.gamma * p.lambda_x * std)) ** (1 / (1 - p.psi))
    return lambda_t + sorting.job_curve(
        replace(p, lambda_theta=0.0), np.asarray(p.z_bar), np.asarray(p.z_k_l), lambda_t
    )


def _sigma_1(model: StateSpace, p: Parameters, labor_share: Array) -> Array:
    """At which the labor share has its mean. Its log, or on income its log odds, is linear in the square of sigma_1."""
    scale = logit if model.measures.output == "income" else np.log
    without = scale(model.measures.of(model.equilibrium(replace(p, sigma_1=0.0)), "labor_share"))
    ends = scale(np.nanmean(labor_share) + EITHER_SIDE * PERSISTENT * np.nanstd(labor_share))
    return np.sqrt((ends - without) / (sorting.kappa(p) * sorting.eta_Q(p) * p.gamma + 0.5))


def _changes(values: Array) -> tuple[float, Array, int]:
    """(the mean yearly change, one standard error to either side of their variance, the years that they span)."""
    (years,) = np.nonzero(~np.isnan(values))
    gaps, changes = np.diff(years), np.diff(values[years])
    mean = changes.sum() / gaps.sum()
    return mean, np.mean((changes - mean * gaps) ** 2 / gaps) * np.exp(EITHER_SIDE * np.sqrt(2 / len(gaps))), gaps.sum()


def _guided(model: StateSpace, priors: Priors, distances: Array) -> tuple[Placing, Array, System]:
    """(the placing, the parameters that it gives, their system).

    Two parameters are set by levels. Then the sources of movement share out the variance of each series' changes: each
    takes up to the room that is left, and a series' last source fills it.
    """
    placing, theta, series = Placing(priors, distances), priors.values(distances), model.observed.series

    def place(name: str, ends: Array) -> Array:
        if name in model.free:
            low, high = np.sort(np.nan_to_num(np.broadcast_to(ends, (2, len(theta)))), axis=0)
            theta[:, model.free.index(name)] = placing.place(name, low, high)
            return theta[:, model.free.index(name)]
        return np.asarray(getattr(model.parameters(theta[:0]), name))

    if wages := next((one for one in model.measurements.values() if one.variable == "wage_inequality"), None):
        place("lambda_theta", _lambda_theta(model, model.parameters(theta), wages.value, wages.error))
    if "labor_share" in series:
        labor_share = model.observed.values[:, series.index("labor_share")]
        place("sigma_1", _sigma_1(model, model.parameters(theta), labor_share))

    system = model.system(theta)
    means, variances, spans = zip(*map(_changes, model.observed.values.T), strict=True)
    room = np.array(variances) * np.ones(len(theta))  # by series and side
    units = 2 * system.loadings[0, :, None] ** 2 / (1 + system.persistence)
    fills = next((name for name in ("sigma_1", "z") if name in model.shocks and "labor_share" in series), None)
    for shock in sorted(model.shocks, key=lambda name: name == fills):
        k = model.shocks.index(shock)
        if shock == fills:
            ends = np.sqrt(room / units[:, :, k])[series.index("labor_share")]
        else:
            ends = UP_TO * np.sqrt(np.fmin.reduce(np.array(variances)[:, 1] / units[:, 0, k]))
        system.innovation[k] = place(LAWS[shock].innovation, ends)
        room -= units[:, :, k] * system.innovation[k] ** 2
    for i, own in enumerate(OBSERVABLE[name] for name in series):
        if own.noise:
            system.noise[i] = place(own.noise, UP_TO * np.sqrt(variances[i][1] / 2))
        if own.step:
            system.step[i] = place(own.step, np.sqrt(room[i] - 2 * system.noise[i] ** 2))
            error = np.sqrt((system.step[i] ** 2 + 2 * variances[i][1] / spans[i]) / spans[i])
            system.drift[i] = place(own.drift, means[i] + EITHER_SIDE * error)
    return placing, theta, system


def at_distances(model: StateSpace, priors: Priors, distances: Array) -> tuple[Array, Array]:
    """(the scores that the guide makes of them, the log likelihood with the guide's correction)."""

    def of_batch(batch: Array) -> Array:
        placing, theta, system = _guided(model, priors, batch)
        return np.vstack([placing.scores.T, model.of_system(theta, system) + placing.log_ratio])

    found = in_batches(of_batch, distances)
    return found[:-1].T, found[-1]
