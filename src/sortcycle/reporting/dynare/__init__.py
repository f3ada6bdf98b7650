"""The economy as a model file for Dynare. Its equations are in templates/economy.mod.j2."""

import re
from collections.abc import Sequence
from dataclasses import replace
from textwrap import wrap
from typing import NamedTuple

import jinja2

from sortcycle.config.experiments import ExperimentSettings
from sortcycle.config.variables import Measures
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.experiments.outcomes import WAGES, Solver
from sortcycle.dynamics.experiments.paths import resting_names
from sortcycle.model import sorting
from sortcycle.model.equilibrium import solve
from sortcycle.model.parameters import DESCRIPTIONS, HOUSEHOLD_PARAMETERS, STATIC_PARAMETERS
from sortcycle.notes import Note
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.symbols import as_plain
from sortcycle.reporting.titles import titles
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.simulate import economy as economy_of

WIDTH = 110
PERIODS = 300  # of a transition, after its last change
SHOCKS = {
    "z": "Slope of the labor wedge",
    "z_k": "Slope of the capital wedge",
    "A": "Technology",
    "lambda_theta": DESCRIPTIONS["lambda_theta"],
    "sigma_1": DESCRIPTIONS["sigma_1"],
    "sigma_2": DESCRIPTIONS["sigma_2"],
}
INNOVATIONS = {"z": "sigma_z", "z_k": "sigma_z_k", "A": "sigma_A", "sigma_1": "sigma_l", "sigma_2": "sigma_k"}
VARIABLES = {
    "capital": "Capital at the start of the year",
    "output": "GDP",
    "consumption": "Consumption",
    "investment": "Investment",
    "income": "Income of the household",
    "rental_rate": "Rental rate of capital",
    "log_tfp": "Log of aggregate TFP",
    "labor_share": "Labor share",
    "labor_income": "Total wages",
    "capital_income": "Total rent on capital",
    "profit_income": "Total profits",
    "lambda_t": "Rate of job types",
    "tfpq_slope": "Slope of log TFPQ in the type of a firm",
    "revenue_slope": "Slope of log revenue in the type of a firm",
    "var_log_wage": "Variance of log wages",
    "var_log_tfpq": "Variance of log TFPQ",
    "var_log_tfpr": "Variance of log TFPR",
    "base_wage": "Lowest wage",
} | {name: f"Wage at percentile {percent}" for name, percent in WAGES.items()}


class Autoregression(NamedTuple):
    """The names in the law of a shock's log."""

    name: str
    median: str  # empty if it is 1
    persistence: str
    std: str


def comment(text: str, width: int = WIDTH) -> str:
    """Lines that stay a comment whatever the text holds. Dynare expands its macros, @{...}, even in comments."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    lines = wrap(re.sub(r"@(?=\s*[{#])", "(at)", printable), width - 3, break_on_hyphens=False)
    return "\n".join(f"// {line}" for line in lines)


def _steady_state(economy: Economy) -> dict[str, float]:
    at_rest = ExperimentSettings.model_validate({"A": 1, "years": 1})
    found = Solver(at_rest, replace(economy, measures=Measures())).at_estimate
    values = {name: float(value[0, 0]) for name, value in found.baseline.items()}
    eq = solve(economy.p, values["z"], z_k=values["z_k"])
    return values | {
        "tfpq_slope": float(sorting.tfpq_gradient(eq.p, eq.lambda_t)),
        "revenue_slope": float(eq._revenue_gradient),
    }


def _spell(economy: Economy) -> tuple[dict[str, str], int]:
    """(What moves to which value, for how many years): a recession, or a two-state lambda_theta that is alone."""
    p, shocks = economy.p, economy.shocks
    if "z" in shocks.names and not shocks.continuous:
        return {"z": "z_h", "z_k": "z_k_h"}, round(1 / (1 - float(p.p_h)))
    if shocks.names == ["lambda_theta"]:
        return {"lambda_theta": "lambda_theta_bar * lambda_theta_ratio"}, round(1 / (1 - float(p.p_theta_h)))
    return {}, 0


def model_file(r: Scenario, of_folder: Sequence[Note] = ()) -> str:
    economy = r.shared(economy_of)
    p, shocks, (spell, years) = economy.p, economy.shocks, _spell(economy)
    # A parameter that is also a shock gives its name to the variable.
    resting = resting_names(shocks) | {name: f"{name}_bar" for name in STATIC_PARAMETERS if name in shocks.names}
    laws = [
        Autoregression(name, resting[name], shocks.laws[name][0], INNOVATIONS[name])
        for name in shocks.autoregressive
        if not (name == "A" and shocks.random_walk)
    ]
    moving = [law.name for law in laws]
    exogenous = [
        name for name in SHOCKS if name not in moving and (name in shocks.names or name not in STATIC_PARAMETERS)
    ]

    used = {*STATIC_PARAMETERS, *HOUSEHOLD_PARAMETERS, *resting.values(), *spell.values()}
    used |= {name for law in laws for name in (law.persistence, law.std)}
    used |= {"lambda_theta_ratio"} if "lambda_theta" in shocks.names else set()
    used |= {"sigma_A"} if shocks.random_walk else set()
    parameters = [
        (resting[name] if name in shocks.names else name, float(value), DESCRIPTIONS[name])
        for name, value in vars(p).items()
        if name in used
    ]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__), undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.get_template("economy.mod.j2").render(
        comment=comment,
        heading=f"Its parameters are those of the scenario {r.name}: {as_plain(titles([r])[r.name])}.",
        caveats=[*of_folder, *caveats_of(r, "parameters")],
        variables=VARIABLES | {name: SHOCKS[name] for name in moving},
        exogenous={name: SHOCKS[name] for name in exogenous},
        resting=resting,
        parameters=parameters,
        laws=laws,
        random_walk=shocks.random_walk,
        growth_A=float(p.growth_A),
        rebated=economy.rebate_wedges,
        wages=WAGES,
        steady=_steady_state(economy),
        spell=spell,
        spell_years=years,
        periods=PERIODS * (1 + years // PERIODS),
        horizon=r.settings.irf.horizon,
    )
