"""The page on the model states the equations that the code solves."""

import re
from dataclasses import asdict

import numpy as np
import pytest
from numpy.testing import assert_allclose

from manual.pages import says, text_of
from sortcycle import Model, Parameters, paper, solve, solve_firms

PAGE = "model.md"


def test_the_equations():
    p = Parameters(alpha=0.27, gamma=0.55, xi=7, psi=0.35, lambda_theta=3.1, lambda_x=1.2, sigma_1=0.2, sigma_2=0.1)
    eq = solve(p, z := 0.15, A=1.3, K=4)
    firm = solve_firms(eq, theta := np.array([0.4, 1.4]), eps_1=0.05, eps_2=-0.08)
    x, s = firm.worker_type, (eq.lambda_t / p.lambda_x) ** p.psi
    r = (p.xi - 1) * ((1 - p.psi) * s - p.gamma * z) / (1 + (1 - p.alpha - p.gamma) * (p.xi - 1))
    inputs = firm.capital**p.alpha * firm.employment**p.gamma
    kappa, d, epsilon = 6 / 7, p.lambda_theta - r, 6 / (1 + (1 - p.alpha - p.gamma) * 6)
    c = (p.gamma * (1 + epsilon * p.gamma) * 0.04 + p.alpha * (1 + epsilon * p.alpha) * 0.01) / 2
    stated = {
        r"Q = A_t e^{x^\psi \theta^{1-\psi}} k^\alpha l^\gamma": (
            firm.output,
            1.3 * np.exp(x**p.psi * theta ** (1 - p.psi)) * inputs,
        ),
        r"\tau_1 = e^{z_t \theta + \epsilon_1}": (firm.labor_wedge, np.exp(z * theta + 0.05)),
        r"\mu_t(x) = \frac{\lambda_x}{\lambda_t} x": (eq.match(x), p.lambda_x / eq.lambda_t * x),
        r"\frac{\psi}{\gamma} \left( \frac{\lambda_x}{\lambda_t} \right)^{1-\psi} x": (
            np.log(eq.wage(x) / eq.base_wage),
            p.psi / p.gamma * (p.lambda_x / eq.lambda_t) ** (1 - p.psi) * x,
        ),
        r"\left( \frac{\psi}{\gamma} \right)^2 \lambda_x^{-2\psi} \lambda_t^{2\psi - 2}": (
            eq.var_log_wage,
            (p.psi / p.gamma) ** 2 * p.lambda_x ** (-2 * p.psi) * eq.lambda_t ** (2 * p.psi - 2),
        ),
        r"\log A_t + s_t \theta": (np.log(firm.output / inputs), np.log(1.3) + s * theta),
        r"(s_t / \lambda_\theta)^2": (eq.var_log_tfpq, (s / p.lambda_theta) ** 2),
        r"\frac{(\xi - 1) [ (1 - \psi) s_t - \gamma z_t ]}{1 + (1 - \alpha - \gamma)(\xi - 1)}": (
            np.diff(np.log(firm.revenue)),
            r,
        ),
        r"\lambda_t = \lambda_\theta - \left( r_t - z_t - \frac{\psi}{\gamma} s_t \right)": (
            eq.lambda_t,
            p.lambda_theta - (r - z - p.psi / p.gamma * s),
        ),
        r"Y_t / K_t^\alpha": (np.exp(eq.log_tfp), eq.output / 4**p.alpha),
        r"\frac{1}{\kappa} \log \frac{\lambda_\theta}{d_t} + \gamma \log \frac{\lambda_t}{\lambda_\theta}": (
            eq.log_tfp + c,
            np.log(1.3 * (3.1 / d) ** (1 / kappa) * (eq.lambda_t / 3.1) ** p.gamma * (d / 3.1) ** p.alpha),
        ),
        r"\kappa \gamma e^{(\varepsilon \gamma + 1/2) \sigma_1^2} \frac{d_t}{d_t + z_t}": (
            eq.labor_share,
            kappa * p.gamma * np.exp((epsilon * p.gamma + 0.5) * 0.04) * d / (d + z),
        ),
        r"\kappa \alpha e^{(\varepsilon \alpha + 1/2) \sigma_2^2}": (
            eq.capital_income / eq.output,
            kappa * p.alpha * np.exp((epsilon * p.alpha + 0.5) * 0.01),
        ),
    }
    for equation, (code, formula) in stated.items():
        assert equation in text_of(PAGE)
        assert_allclose(code, formula, rtol=1e-10, err_msg=equation)


def test_the_boom_and_the_recession():
    p = Parameters()
    eq = solve(p, [0, p.z_h])
    for name in ("z", "lambda_t", "var_log_wage", "var_log_tfpq", "var_log_tfpr", "log_tfp", "labor_share"):
        says(PAGE, "| `{}` | {:.3f} | {:.3f} |", name, *getattr(eq, name))
    says(PAGE, "{:.1%} of years are recessions", (1 - p.p_l) / (2 - p.p_l - p.p_h))
    says(PAGE, "a recession lasts {:.1f} years on average", 1 / (1 - p.p_h))


def test_the_notation_has_the_papers_parameters_at_their_defaults():
    rows = re.findall(r"\| `(\w+)` \| [A-Z][^|]+\| ([\d.]+) \|", text_of(PAGE))
    assert {name: float(value) for name, value in rows} == paper.TABLE_1 | paper.TABLE_2_PARAMETERS
    assert all(asdict(Parameters())[name] == float(value) for name, value in rows)


@pytest.mark.parametrize("shock", ["z", "A", "lambda_theta", "sigma_1", "sigma_2"])
def test_which_way_each_shock_moves_the_dispersions(shock):
    signs = Model("shocks", {"shocks.active": [shock]}).evaluate().signs.set_index("variable")["response"]
    moves = np.sign(signs[["var_log_wage", "var_log_tfpq", "var_log_tfpr"]].round(12))
    says(PAGE, "| `{}` | {} | {} | {} |", shock, *moves.map({-1: "Falls", 0: "No change", 1: "Rises"}))
