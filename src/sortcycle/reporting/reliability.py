"""How far a scenario's numbers can be relied on, whichever method estimated them."""

import pandas as pd

from sortcycle.notes import ON_A_BOUND, Note
from sortcycle.steps.caveats import caveats
from sortcycle.steps.scenario import Scenario

OF_THE_DATA = ("observations", "detrended", "wage_cycle")
ESTIMATE_COLUMNS = ["estimate", "std_error", "lower", "upper", "status"]


def caveats_of(r: Scenario, *tables: str) -> list[Note]:
    """Of an exhibit that shows these tables. Those of releases 1.0 and 1.1 did not inherit the estimates' own."""
    estimated = set(tables).difference(OF_THE_DATA) and r.settings.estimation.free
    return caveats(r, *tables, *(("targets", "starts") if estimated else ())) if tables else []


def singled_out(r: Scenario, code: str) -> set[str]:
    """The parameters or moments that caveats of this kind name."""
    return {name for caveat in caveats_of(r, "fit") if caveat.code == code for name in caveat.about}


def failure(r: Scenario) -> Note | None:
    """Why no conclusion should rest on the scenario's estimates, if none should."""
    return next((c for c in caveats_of(r, "parameters") if c.code in r.settings.method.voided_by), None)


def only_noise(r: Scenario) -> bool:
    """Whether the errors measure nothing but the simulation's noise."""
    s = r.settings
    if not (s.method.has_objective and s.estimation.free):
        return False
    return len(s.exact_targets) == len(s.targets) and s.estimation.moments != "ergodic"


def parameters_of(r: Scenario) -> dict[str, float]:
    """Less those that only stand in for an extension that the scenario does not use."""
    in_use = r.settings.parameters_in_use
    return {name: value for name, value in r.parameters.items() if name in in_use}


def shown_parameters(r: Scenario) -> dict[str, float]:
    """Those in use. An estimate on a bound is shown as the bound, though the search stops just inside it."""
    on_bound, values = singled_out(r, ON_A_BOUND), parameters_of(r)
    return {name: round(value, 4) + 0 if name in on_bound else value for name, value in values.items()}


def estimates_of(r: Scenario) -> pd.DataFrame:
    """By parameter or identified combination: the sandwich's errors and intervals, or the posterior's."""
    if r.settings.method.estimates not in r:
        return pd.DataFrame(columns=ESTIMATE_COLUMNS)
    table = r[r.settings.method.estimates].set_index("parameter")
    if "status" not in table:
        table = table.assign(status="identified")
    shown = table.index.to_series().map(shown_parameters(r)).fillna(table["estimate"])
    return table.assign(estimate=shown)[ESTIMATE_COLUMNS]
