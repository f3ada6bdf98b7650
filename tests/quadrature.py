"""Firms that solve their own problems at given prices, on a quadrature grid, with no closed form of the paper's."""

import numpy as np
from numpy.polynomial import hermite_e, legendre
from scipy.optimize import brentq

A, K = 1.3, 2.5


def panel_rule(edges, points=20):
    nodes, weights = legendre.leggauss(points)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


class Firms:
    """Every firm of a quadrature grid, in logs. The axes are theta, eps_1 and eps_2."""

    def __init__(self, eq):
        p, kappa = eq.p, 1 - 1 / eq.p.xi
        theta, theta_weights = panel_rule(np.concatenate([[0], np.geomspace(0.01, 500, 40)]))
        normal, normal_weights = hermite_e.hermegauss(30)
        log_normal = np.log(normal_weights / normal_weights.sum())
        log_types = np.log(theta_weights * p.lambda_theta) - p.lambda_theta * theta
        self.log_weight = log_types[:, None, None] + log_normal[:, None] + log_normal
        slope = np.log(eq.wage(1) / eq.wage(0))

        def gain_from_skill(log_x, own_type):
            return p.psi * (np.exp(log_x) / own_type) ** (p.psi - 1) - p.gamma * slope

        x = np.exp([brentq(gain_from_skill, -40, 40, (own,), xtol=1e-14) for own in theta])
        self.theta, self.x = theta[:, None, None], x[:, None, None]
        self.log_tfpq = np.log(A) + self.x**p.psi * self.theta ** (1 - p.psi)
        self.log_wage = np.log(eq.wage(0)) + slope * self.x
        labor_price = eq.z * self.theta + p.sigma_1 * normal[:, None] + self.log_wage
        capital_price = eq.z_k * self.theta + p.sigma_2 * normal + np.log(eq.rental_rate)
        # The two first-order conditions are linear in (log k, log l).
        demand = np.log(eq.output) / p.xi + kappa * self.log_tfpq
        sides = capital_price - np.log(kappa * p.alpha) - demand, labor_price - np.log(kappa * p.gamma) - demand
        system = kappa * np.array([[p.alpha, p.gamma]] * 2) - np.eye(2)
        self.log_k, self.log_l = np.tensordot(np.linalg.inv(system), np.broadcast_arrays(*sides), 1)
        self.log_output = self.log_tfpq + p.alpha * self.log_k + p.gamma * self.log_l
        self.log_revenue = np.log(eq.output) / p.xi + kappa * self.log_output
        self.costs = self.total(labor_price + self.log_l) + self.total(capital_price + self.log_k)

    def total(self, log_value, times=1):
        return np.sum(np.exp(self.log_weight + log_value) * times)

    def variance(self, value, log_mass=0):
        return self.total(log_mass, (value - self.total(log_mass, value)) ** 2)
