"""From each year's labor share to the shock that produced it.

Arrays have a row for each year and a column for each parameter vector. If a vector cannot produce a year,
its column holds NaN.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.model import sorting
from sortcycle.model.equilibrium import Equilibrium, exists
from sortcycle.model.parameters import Parameters

NEWTON_STEPS = 100
NEWTON_TOLERANCE = 1e-5  # the error after a step of this size is its square
ONE = np.ones(())


class Inverted(NamedTuple):
    equilibrium: Equilibrium  # in each year, at A = K = 1
    shock: Array  # z or sigma_1
    slope: Array  # the size of the labor share's derivative with respect to the log of that shock


def _convexity(p: Parameters, intensity: Array | float) -> Array:
    """What a unit of variance in a factor's log wedge adds to the log of that factor's share."""
    return sorting.kappa(p) * sorting.eta_Q(p) * intensity + 0.5


def ceiling(p: Parameters) -> Array:
    """Labor's share of output at z = 0, from which it falls as z rises."""
    return p.gamma * sorting.kappa(p) * np.exp(_convexity(p, p.gamma) * p.sigma_1**2)


def other_income(p: Parameters) -> Array:
    """Capital income and profits over output, which neither z nor sigma_1 moves."""
    capital = p.alpha * sorting.kappa(p) * np.exp(_convexity(p, p.alpha) * p.sigma_2**2)
    return capital + 1 - (p.alpha + p.gamma) * sorting.kappa(p)


def _newton(log_lambda: Array, m: Array, B: Array, p: Parameters) -> Array:
    """The root of m lambda_t + B (lambda_t / lambda_x)^psi = lambda_theta at which the left side rises, or NaN.

    As in `sorting.solve_log_lambda`, each term moves to the side where it is positive. The log ratio of the sides is
    then convex or concave, so that steps from below the root find it, or else pass the top of the curve.
    """
    constants = (np.broadcast_to(value, m.shape[1]) for value in (p.psi, np.log(p.lambda_x), p.lambda_theta))
    terms = [np.maximum(m, 0), np.maximum(-m, 0), np.maximum(B, 0), np.maximum(-B, 0), *constants]
    root, columns = np.full(m.shape, np.nan), np.arange(m.shape[1])
    for _ in range(NEWTON_STEPS):
        m_left, m_right, B_left, B_right, psi, log_lambda_x, lambda_theta = terms
        lambda_t, power = np.exp(log_lambda), np.exp(psi * (log_lambda - log_lambda_x))
        left, right = m_left * lambda_t + B_left * power, lambda_theta + m_right * lambda_t + B_right * power
        slope = (m_left / left - m_right / right) * lambda_t + (B_left / left - B_right / right) * psi * power
        step = np.log(left / right) / np.where(slope > 0, slope, np.nan)
        log_lambda = log_lambda - step
        if not (moving := (np.abs(step) > NEWTON_TOLERANCE).any(axis=0)).all():
            root[:, columns[~moving]] = log_lambda[:, ~moving]
            columns, log_lambda, terms = columns[moving], log_lambda[:, moving], [term[..., moving] for term in terms]
        if not len(columns):
            break
    return root


def z_behind(p: Parameters, labor_share: Array) -> Inverted:
    """The z at which labor has this share of output, on the branch where the share falls as z rises.

    With g = (lambda_t / lambda_x)^psi and N = lambda_t - psi g / gamma, the share is its ceiling times 1 - z / N.
    So the data give u = z / N, and z = u N turns the job-distribution equation, lambda_t + b g = d z + lambda_theta,
    into one equation in lambda_t.
    """
    top, revenue_elasticity = ceiling(p), sorting.kappa(p) * sorting.eta_Q(p)
    d = 1 + revenue_elasticity * p.gamma
    b = revenue_elasticity - d * p.psi / p.gamma
    u = np.where(labor_share < top, 1 - labor_share / top, np.nan)
    m, B = 1 - d * u, b + d * p.psi / p.gamma * u
    # The years of the highest and the lowest share are solved first, and the rest start on the line between them.
    ends = [labor_share[:, 0].argmax(), labor_share[:, 0].argmin()]
    below = np.fmin(np.log(p.lambda_theta), np.log(p.lambda_x) + np.log(p.lambda_theta / B[ends]) / p.psi)
    first, last = _newton(below, m[ends], B[ends], p)
    log_lambda = _newton(first + (u - u[ends[0]]) * ((last - first) / (u[ends[1]] - u[ends[0]] + 1e-300)), m, B, p)

    lambda_t, g = np.exp(log_lambda), np.exp(p.psi * (log_lambda - np.log(p.lambda_x)))
    N = lambda_t - p.psi / p.gamma * g
    z = np.where((N > 0) & (p.alpha + p.gamma < 1), u * N, np.nan)
    dN_dz = d * (lambda_t - p.psi**2 / p.gamma * g) / (lambda_t + b * p.psi * g)
    equilibrium = Equilibrium(p, z, ONE, ONE)
    vars(equilibrium)["lambda_t"] = lambda_t  # a cached property, which need not be solved for again
    return Inverted(equilibrium, z, top * u * (1 - u * dN_dz))


def sigma_1_behind(p: Parameters, labor_share: Array) -> Inverted:
    """The sigma_1 at which labor has this share of output, with z constant at z_bar."""
    floor = Equilibrium(replace(p, sigma_1=0.0), np.asarray(p.z_bar), ONE, ONE)
    excess = np.log(labor_share / np.where(exists(floor), floor.labor_share, np.nan))
    sigma_1 = np.sqrt(excess / _convexity(p, p.gamma))
    return Inverted(replace(floor, p=replace(p, sigma_1=sigma_1)), sigma_1, 2 * labor_share * excess)
