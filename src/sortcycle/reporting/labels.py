"""Names and numbers as readers see them."""

from math import isnan
from numbers import Integral, Real
from typing import Any

from sortcycle.config.variables import STATE_VARIABLES, VARIABLES

TEX = {
    "alpha": r"\alpha", "gamma": r"\gamma", "delta": r"\delta", "beta": r"\beta", "xi": r"\xi", "psi": r"\psi",
    "p_l": "p_l", "p_h": "p_h", "z": "z", "z_h": "z_h", "z_l": "z_l", "risk_aversion": r"\sigma_C", "A": "A",
    "lambda_theta": r"\lambda_\theta", "lambda_x": r"\lambda_x",
    "lambda_theta_ratio": r"\lambda_\theta^H/\lambda_\theta^L",
    "sigma_1": r"\sigma_1", "sigma_2": r"\sigma_2", "sigma_A": r"\sigma_A",
    "sigma_l": r"\sigma_l", "sigma_k": r"\sigma_k",
    "rho_A": r"\rho_A", "rho_1": r"\rho_1", "rho_2": r"\rho_2", "rho_theta": r"\rho",
    "p_theta_l": r"p_\theta^L", "p_theta_h": r"p_\theta^H",
    "z_h / lambda_theta": r"z_h/\lambda_\theta",
    "z_l / lambda_theta": r"z_l/\lambda_\theta",
    "lambda_x^psi * lambda_theta^(1-psi)": r"\lambda_x^\psi\lambda_\theta^{1-\psi}",
}  # fmt: skip

OUTCOMES = {  # by column of `states`
    "lambda_t": "Rate of job types",
    "base_wage": "Base wage, w(0)",
    "income_share": "Household income over output",
} | {
    column: f"Log {v.label}" if (v := VARIABLES[name]).kind == "level" else v.label
    for column, name in STATE_VARIABLES.items()
}
DIRECTIONS = {-1: "falls", 0: "unchanged", 1: "rises"}
ABSENT = "–"
FRED_NOTICE = (
    "This product uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank of St. Louis."
)


def symbol(name: str) -> str:
    """For a figure."""
    return f"${TEX[name]}$" if name in TEX else name


def number(value: Any) -> str:
    """Four decimals like the paper's, or three significant digits where those would say too little."""
    if isinstance(value, Integral):
        return f"{value:,}"
    if value is None or isnan(value):
        return ABSENT
    size = abs(value)
    if size == 0 or (size >= 100 and size < 1e9 and value == round(value)):
        return f"{value + 0:,.0f}"
    return f"{value:.4f}" if 0.01 <= size < 1e5 else f"{value:#.3g}"


def cell(value: Any) -> str:
    return number(value).replace("-", "−") if value is None or isinstance(value, Real) else str(value)
