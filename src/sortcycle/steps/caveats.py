"""How a caveat reaches every number that rests on it: a step's tables inherit those of the tables that it reads."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Protocol

from sortcycle.notes import OF_INTERVALS, TRANSCRIBED, Note, attach, caveats_in, gravest_first
from sortcycle.steps.plan import FRAMES
from sortcycle.steps.plan.kinds import Step

if TYPE_CHECKING:
    import pandas as pd

    from sortcycle.config.schema import Settings

ESTIMATE = ("targets", "starts", "fit", "posterior", "parameters", "standard_errors")
EVERY_SERIES = ("observations", "detrended")  # a table made from these uses only some of their series
VALUES_BEHIND = {"observations": "detrended", "sample": "targets"}  # the second has the notes of both


class Holder(Protocol):
    """What this module asks of a scenario."""

    settings: Settings

    def __contains__(self, table: str) -> bool: ...

    def details(self, table: str) -> dict[str, Any]: ...


def caveats(r: Holder, *tables: str) -> list[Note]:
    """Those of the named tables that the scenario has, the gravest first; by default, those of its estimates."""
    return gravest_first(c for name in tables or ESTIMATE if name in r for c in caveats_in(r.details(name)))


def of_series(r: Holder, series: Iterable[str]) -> list[Note]:
    wanted = set(series)
    return [c for c in caveats(r, *EVERY_SERIES) if wanted.intersection(c.about)]


def _series_used(r: Holder, name: str, table: pd.DataFrame) -> Iterable[str]:
    s = r.settings
    if name == "untargeted":
        return [s.variable(each).series for each in s.variables_behind(table.dropna(subset="data")["moment"])]
    if name == "business_cycle":
        return [s.variable(each).series for each in table.dropna(subset="data_std")["variable"]]
    return FRAMES[name].uses


def _has_intervals(table: pd.DataFrame) -> bool:
    return any(str(column).endswith("lower") and table[column].notna().any() for column in table)


def pass_on(r: Holder, step: Step, made: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    for name, table in made.items():
        if FRAMES[name].working or (name in ("starts", "parameters") and not r.settings.estimation.free):
            continue  # parameters that were set owe nothing to the targets
        if sources := [source for source in step.reads if source not in EVERY_SERIES]:
            attach(table, (c for c in caveats(r, *sources) if c.code not in OF_INTERVALS or _has_intervals(table)))
        if "detrended" in step.reads:
            attach(table, of_series(r, _series_used(r, name, table)))
        if VALUES_BEHIND.get(name) in made:
            attach(table, (c for c in caveats_in(made[VALUES_BEHIND[name]].attrs) if c.code == TRANSCRIBED))
    return made
