"""Sorting (sections 3.1 to 3.3): the job distribution, the matching function and the wage slope."""

import numpy as np

from sortcycle.arrays import Array
from sortcycle.model.parameters import Parameters

NEWTON_STEPS = 200
NEWTON_TOLERANCE = 1e-9  # the error after a step of this size is its square


def kappa(p: Parameters) -> Array:
    """Inverse markup: (xi - 1) / xi."""
    return np.asarray((p.xi - 1) / p.xi)


def eta_Q(p: Parameters) -> Array:
    """Elasticity of a firm's output to its productivity: xi / (1 + (1 - alpha - gamma)(xi - 1))."""
    return np.asarray(p.xi / (1 + (1 - p.alpha - p.gamma) * (p.xi - 1)))


def job_coefficients(p: Parameters, z: Array, z_k: Array) -> tuple[Array, Array]:
    """(b, c) of the job-distribution equation, written lambda_t + b (lambda_t / lambda_x)^psi = c."""
    denominator = 1 + (1 - p.alpha - p.gamma) * (p.xi - 1)
    b = ((p.xi - 1) * (p.gamma - p.psi * (1 - p.alpha)) - p.psi) / (p.gamma * denominator)
    d = (1 + (p.xi - 1) * (1 - p.alpha)) / denominator
    d_k = (p.xi - 1) * p.alpha / denominator
    return np.asarray(b), d * z + d_k * z_k + p.lambda_theta


def job_curve(p: Parameters, z: Array, z_k: Array, lambda_t: Array) -> Array:
    """g(lambda_t, z), which equals -lambda_t in equilibrium."""
    b, c = job_coefficients(p, z, z_k)
    return b * (lambda_t / p.lambda_x) ** p.psi - c


def solve_log_lambda(p: Parameters, z: Array, z_k: Array) -> Array:
    """log lambda_t, or NaN where the job-distribution equation has no positive root.

    With the b term on the side where it is positive, the log ratio of the two sides rises in
    log lambda_t and is convex (b > 0) or concave (b < 0), so Newton's method from log c is monotone.
    """
    b, c = job_coefficients(p, z, z_k)
    has_root = np.where(p.psi == 0, c > b, np.where(p.psi == 1, p.lambda_x + b > 0, True))
    b_left, b_right = np.maximum(b, 0), np.maximum(-b, 0)
    log_lambda_x = np.log(p.lambda_x)
    log_lambda = np.where(has_root, np.log(c), np.nan)
    moving = np.array(True)
    for _ in range(NEWTON_STEPS):
        lambda_t, power = np.exp(log_lambda), np.exp(p.psi * (log_lambda - log_lambda_x))
        left, right = lambda_t + b_left * power, c + b_right * power
        slope = (lambda_t + p.psi * b_left * power) / left - p.psi * b_right * power / right
        # Each element stops by itself, so its value does not depend on the rest of the batch.
        step = np.where(moving, np.log(left / right) / slope, 0)
        log_lambda = log_lambda - step
        moving = np.abs(step) > NEWTON_TOLERANCE
        if not moving.any():
            break
    return np.where(moving, np.nan, log_lambda)


def matching(p: Parameters, lambda_t: Array, x: Array) -> Array:
    """mu_t(x), the job type that worker type x takes: (lambda_x / lambda_t) x."""
    return p.lambda_x / lambda_t * x


def tfpq_gradient(p: Parameters, lambda_t: Array) -> Array:
    """Slope of log TFPQ in firm type: (lambda_t / lambda_x)^psi."""
    return np.exp(p.psi * np.log(lambda_t / p.lambda_x))


def wage_gradient(p: Parameters, lambda_t: Array) -> Array:
    """Slope of the log wage in worker type: (psi / gamma) (lambda_x / lambda_t)^(1 - psi)."""
    return p.psi / p.gamma * np.exp((1 - p.psi) * np.log(p.lambda_x / lambda_t))
