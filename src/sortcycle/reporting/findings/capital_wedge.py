"""The finding on recessions that come through the capital wedge."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.config.variables import STATE_VARIABLES, VARIABLES
from sortcycle.model.capital_wedge import share_of_capital, through_capital
from sortcycle.model.equilibrium import DISPERSIONS, Equilibrium, solve
from sortcycle.model.parameters import Parameters
from sortcycle.reporting.findings.finding import Finding, Scenarios, named, percent, sentences, short, with_recessions
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import listed
from sortcycle.steps.scenario import Scenario

AS_SMOOTH = 1.25  # a labor share is as smooth as the data's if its std is at most this multiple of theirs
CHANGES = {"log_tfp": "Log TFP"} | {
    name: VARIABLES[STATE_VARIABLES[name]].label for name in ("labor_share", *DISPERSIONS)
}
VOLATILITIES = {
    "Std of the labor share": ("labor_share", "std"),
    "Std of consumption, relative to GDP's": ("consumption", "relative_std"),
    "Std of investment, relative to GDP's": ("investment", "relative_std"),
}


def _changes(r: Scenario) -> pd.Series:
    phases = r.by_phase()[list(CHANGES)]
    return phases.loc["recession"] - phases.loc["boom"]


def _volatilities(r: Scenario, side: str) -> pd.Series:
    cycle = r["business_cycle"].set_index("variable")
    return pd.Series({label: cycle.at[name, f"{side}_{column}"] for label, (name, column) in VOLATILITIES.items()})


def _panel(columns: dict[str, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(columns).rename(index=CHANGES).reset_index(names="Variable")


def _answer(run: Scenarios, r: Scenario, rival: Scenario | None) -> Finding:
    """From a scenario whose recessions raise the capital wedge."""
    change, (share, consumption, investment) = _changes(r), _volatilities(r, "model")
    observed = _volatilities(r, "data")
    tests = {
        "falling wage inequality": change["var_log_wage"] < 0,
        "rising productivity dispersion": min(change["var_log_tfpq"], change["var_log_tfpr"]) > 0,
        "a labor share as smooth as the data's": share <= AS_SMOOTH * observed.iloc[0],
        "consumption smoother than GDP": consumption < 1,
    }
    if np.isnan(observed.iloc[0]):
        del tests["a labor share as smooth as the data's"]
    gives, lacks = ([name for name, passed in tests.items() if passed == wanted] for wanted in (True, False))
    missing = f", but not {' or '.join(lacks)}" if lacks else ""
    outcome = listed(gives) + missing if gives else f"neither {' nor '.join(lacks)}"
    in_data = [f" (data: {short(value)})" if np.isfinite(value) else "" for value in observed]
    shown = {"Capital wedge": r} | ({"Labor wedge alone": rival} if rival else {})
    panels = {
        "Panel A: Change from a boom to a recession": _panel({name: _changes(each) for name, each in shown.items()}),
        "Panel B: Volatility": _panel(
            {name: _volatilities(each, "model") for name, each in shown.items()} | {"Data": observed}
        ),
    }
    p = Parameters(**r.parameters)
    part = share_of_capital(p)
    targeted = ", which is a target" if "labor_share_std" in r.settings.targets else ""
    return Finding(
        f"Recessions that come {'through' if part > 0.5 else 'only in part through'} the capital wedge give {outcome}.",
        sentences(
            f"In {named(run, r)}, a recession raises {sym('z_k')} from {p.z_k_l:.3g} to {p.z_k_h:.3g}, while "
            f"{sym('z')} goes from {p.z_l:.3g} to {p.z_h:.3g}. The capital wedge causes {percent(part)} of the "
            f"fall in TFP. The labor share has a std of {short(share)}{in_data[0]}"
            f"{targeted}. Consumption moves "
            f"{short(consumption)} times as much as GDP{in_data[1]}, "
            f"and investment {short(investment)} times{in_data[2]}.",
            f"With the labor wedge alone, in {named(run, rival)}, consumption moves "
            f"{short(_volatilities(rival, 'model').iloc[1])} times as much as GDP."
            if rival
            else "",
        ),
        "Consumption's volatility turns on whether the household gets the wedges back, on how GDP is measured and on "
        "the wedges in a boom. The labor share and TFP alone can hardly tell this wedge from a technology shock.",
        Table("Recessions through the capital wedge", panels),
        list(shown.values()),
    )


def _outcomes(eq: Equilibrium) -> pd.Series:
    return pd.Series({name: float(getattr(eq, name)) for name in CHANGES})


def _possibility(run: Scenarios, r: Scenario) -> Iterator[Finding]:
    """What follows from the equilibrium alone, at the parameters of a scenario with no capital wedge."""
    p = Parameters(**r.parameters)
    if (other := through_capital(p)) is None:
        return
    boom, recession = (_outcomes(solve(p, z, z_k=0.0)) for z in (p.z_l, p.z_h))
    labor, capital = recession - boom, _outcomes(other) - boom
    capital = capital.round(12) + 0.0  # an unchanged labor share is 0, not rounding error
    alike = (np.sign(capital[list(DISPERSIONS)]) == np.sign(labor[list(DISPERSIONS)])).all()
    moves = f"changes it by {short(capital['labor_share'])}" if capital["labor_share"] else "leaves it unchanged"
    yield Finding(
        "A wedge on capital could move TFP as the paper's wedge on labor does"
        + (", push wage inequality and productivity dispersion the same ways" if alike else "")
        + (f", and, while {sym('z')} is 0, leave the labor share alone" if not capital["labor_share"] else "")
        + ".",
        f"At the parameters of {named(run, r)}, a wedge on capital with a slope {sym('z_k')} of "
        f"{float(other.z_k):.3g} lowers TFP as much as a recession does. The labor wedge changes the labor share by "
        f"{short(labor['labor_share'])}, and the capital wedge {moves}."
        + (
            " So a smooth labor share is evidence against the labor wedge, not against sorting."
            if abs(capital["labor_share"]) < abs(labor["labor_share"]) / 5
            else ""
        ),
        "This compares two equilibria and estimates nothing, so it says nothing of consumption. To estimate the wedge "
        "and answer that too, add the scenario capital_wedge to the run.",
        Table(
            "The same recession through either wedge",
            {"": _panel({"Labor wedge": labor, "Capital wedge": capital})},
            "Changes from a boom to a recession, at a given capital stock.",
        ),
        [r],
    )


def capital_wedge(run: Scenarios) -> Iterator[Finding]:
    two_states = with_recessions(run)
    alone = [r for r in two_states if r.settings.shocks.active == ["z"] and not r.settings.has_capital_wedge]
    rising = [r for r in two_states if r.parameters.get("z_k_h", 0) > r.parameters.get("z_k_l", 0)]
    if rising:
        rivals = (r for r in alone if r.settings.data == rising[0].settings.data)
        yield _answer(run, rising[0], next(rivals, None))
    elif alone:
        yield from _possibility(run, alone[0])
