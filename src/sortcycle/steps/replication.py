"""Every number that the paper prints beside a scenario's, with a verdict if the scenario replicates the paper."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle import paper
from sortcycle.arrays import Array
from sortcycle.config.countries import UNITED_STATES
from sortcycle.config.variables import STATE_VARIABLES, VARIABLES
from sortcycle.estimation.inference.allowances import ROUNDING, path_spread, rounding_allowance
from sortcycle.estimation.moments.function import MomentFunction, ShockPath
from sortcycle.model.parameters import NEUTRAL, Parameters
from sortcycle.notes import US_TARGETS
from sortcycle.steps.caveats import caveats
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.shocks import shocks_of

REPRODUCED, WITHIN_SPREAD, UNEXPLAINED = "reproduced", "within the spread of simulated paths", "unexplained"
NOT_GRADED = "not graded"
GDP_ROUNDING = 0.01  # "more than 9 percent" is read as less than 10
COLUMNS = ["quantity", "scenario", "paper", "ours", "difference", "basis", "section", "label"]
ALLOWANCES = ["tolerance", "path_lower", "path_upper"]

Row = tuple[str, str, str, float, float, str]  # quantity, section, label, paper, ours, how ours arose


def replicates_paper(r: Scenario) -> bool:
    """Whether it is the paper's own exercise: its one shock, and its parameters or else its targets.

    Table 1's values may differ, since that is how we look for the ones behind the printed results.
    """
    s, free = r.settings, set(r.settings.estimation.free)
    if s.shocks.active != ["z"] or s.shocks.z_process != "two_state":
        return False
    printed = paper.TABLE_2_PARAMETERS | NEUTRAL
    if free - paper.TABLE_2_PARAMETERS.keys():
        return False
    if any(r.parameters.get(name, value) != value for name, value in printed.items() if name not in free):
        return False
    if any(value != paper.TARGETS.get(name) for name, value in s.quoted_values.items()):
        return False
    if not (free or s.computed_targets):
        return True
    first, last = paper.WINDOW
    return (
        s.targets.keys() == paper.TARGETS.keys()
        and s.data.country == UNITED_STATES
        and not any(caveat.code == US_TARGETS for caveat in caveats(r, "fit"))
        and (not s.computed_targets or first <= s.data.window[0] <= s.data.window[1] <= last)
    )


def _parameters(r: Scenario) -> Iterator[Row]:
    for section, printed in (("Table 1", paper.TABLE_1), ("Table 2, parameters", paper.TABLE_2_PARAMETERS)):
        for name, value in printed.items():
            basis = "estimated" if name in r.settings.estimation.free else "set"
            yield name, section, name, value, r.parameters.get(name, np.nan), basis


def _moments(r: Scenario) -> Iterator[Row]:
    """A moment that a scenario does not target has no value of ours."""
    fit = r["fit"].set_index("moment").reindex(list(paper.TABLE_2_MOMENTS))
    for name, (value, _) in paper.TABLE_2_MOMENTS.items():
        basis = "computed" if name in r.settings.computed_targets else "set"
        yield f"{name}_data", "Table 2, data", r.settings.moment_label(name), value, fit["data"][name], basis
    for name, (_, value) in paper.TABLE_2_MOMENTS.items():
        yield f"{name}_model", "Table 2, model", r.settings.moment_label(name), value, fit["model"][name], "computed"


def _text(r: Scenario) -> Iterator[Row]:
    phases, section = r.by_phase().reindex(["boom", "recession"]), "Section 4.3"
    for name, values in paper.DISPERSIONS.items():
        for phase, value in zip(phases.index, values, strict=True):
            label = f"{VARIABLES[STATE_VARIABLES[name]].label}, {phase}"
            yield f"{name}_{phase}", section, label, value, phases[name][phase], "computed"
    impact = r["irf"].query("shock == 'z' and variable == 'log_output' and horizon == 0")["response"].mean()
    yield (
        "log_gdp_on_impact",
        section,
        "Log GDP on impact (printed as a bound)",
        paper.GDP_ON_IMPACT,
        impact,
        "computed",
    )
    periods, burn_in = r.settings.simulation.periods, r.settings.simulation.burn_in
    yield "periods_simulated", section, "Periods simulated", paper.PERIODS_SIMULATED, periods, "set"
    yield "periods_used", section, "Periods used", paper.PERIODS_USED, periods - burn_in, "set"


def _allowances(r: Scenario) -> pd.DataFrame:
    """By quantity. The paths are as long as the paper's. Table 1 is taken as exact, since it is fixed beforehand."""
    s, p = r.settings, Parameters(**r.parameters)
    shocks = shocks_of(s, p)
    path = ShockPath(paper.PERIODS_SIMULATED, paper.PERIODS_SIMULATED - paper.PERIODS_USED, s.seed)
    moments = MomentFunction(paper.DEFINITIONS, p, {}, shocks, s.measures, s.model_filter, path)
    ergodic = replace(moments, simulation=None, ranges=dict.fromkeys(paper.TABLE_2_PARAMETERS, (0, np.inf)))
    phases = {"boom": shocks.probability * ~shocks.recession, "recession": shocks.probability * shocks.recession}

    def outcomes(at: Parameters) -> Array:
        eq = shocks.equilibrium(at)
        dispersions = [
            getattr(eq, name) @ mass / (mass.sum() or 1) for name in paper.DISPERSIONS for mass in phases.values()
        ]
        return np.array([*ergodic(np.array([[getattr(at, name) for name in ergodic.free]]))[0], *dispersions])

    names = [f"{name}_model" for name in moments.names] + [
        f"{name}_{phase}" for name in paper.DISPERSIONS for phase in phases
    ]
    tolerance = pd.Series(rounding_allowance(outcomes, p, ergodic.free), names, name="tolerance")
    return pd.concat([tolerance, path_spread(moments).rename(index="{}_model".format)], axis=1)


def verdict(row: pd.Series) -> str:
    if np.isnan(row["ours"]):
        return "not computed"
    if row["basis"] == "set":
        return "input, as printed" if row["difference"] == 0 else "input, changed"
    if row["quantity"] == "log_gdp_on_impact":
        return REPRODUCED if -GDP_ROUNDING < np.expm1(row["ours"]) - row["paper"] < 0 else UNEXPLAINED
    if abs(row["difference"]) <= row["tolerance"]:
        return REPRODUCED
    inside = row["path_lower"] - row["tolerance"] <= row["paper"] <= row["path_upper"] + row["tolerance"]
    return WITHIN_SPREAD if inside else UNEXPLAINED


def printed_numbers(r: Scenario) -> pd.DataFrame:
    """`basis` says whether ours was set in the configuration, estimated or computed."""
    rows = [(r.name, *row) for part in (_parameters, _moments, _text) for row in part(r)]
    table = pd.DataFrame(rows, columns=["scenario", "quantity", "section", "label", "paper", "ours", "basis"])
    table["difference"] = table["ours"] - table["paper"]
    if not replicates_paper(r):
        return table[COLUMNS].assign(verdict=NOT_GRADED, **dict.fromkeys(ALLOWANCES, np.nan))
    table = table.join(_allowances(r), on="quantity").fillna({"tolerance": ROUNDING})
    return table.assign(verdict=table.apply(verdict, axis=1))[[*COLUMNS, "verdict", *ALLOWANCES]]


def judge_printed(r: Scenario) -> dict[str, pd.DataFrame]:
    return {"replication": printed_numbers(r)}
