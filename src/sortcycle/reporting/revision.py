"""Old beside new: the observations, targets and estimates of two runs or two scenarios."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.config.variables import VARIABLES
from sortcycle.data.sample import year_ranges
from sortcycle.files import write_text
from sortcycle.model.parameters import RANGES
from sortcycle.notes import ON_A_BOUND, attach, caveats_in
from sortcycle.reporting.catalogue import COMPARED, REVISION_FILES
from sortcycle.reporting.history import keep
from sortcycle.reporting.labels import number
from sortcycle.reporting.reliability import caveats_of, estimates_of
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.comparison import comparison_table
from sortcycle.reporting.tables.typeset import Table, write_tables
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import by_scenario
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_provenance, write_result

COLUMNS = ["kind", "name", "year", "old", "new", "change", "status", "old_std_error", "new_std_error"]
SAME = 1e-12  # a smaller relative difference is rounding


def _values(r: Scenario) -> pd.Series:
    parts = {
        "observation": r["observations"].rename(columns={"variable": "name"}),
        "target": r["targets"].rename(columns={"moment": "name"}),
        "parameter": r["parameters"].rename(columns={"parameter": "name"}),
        "model moment": r["fit"].rename(columns={"moment": "name", "model": "value"}),
    }
    table = pd.concat([part.assign(kind=kind) for kind, part in parts.items()])
    return table.fillna({"year": 0}).set_index(["kind", "name", "year"])["value"]


def revision(old: Scenario, new: Scenario) -> pd.DataFrame:
    """`status` is unchanged, revised, added or removed. Two countries' observations are not compared."""
    table = pd.concat({"old": _values(old), "new": _values(new)}, axis=1, sort=False).reset_index()
    countries = list(dict.fromkeys([country_of(old), country_of(new)]))
    if abroad := len(countries) > 1:
        table = table[table["kind"] != "observation"].reset_index(drop=True)
    same = np.isclose(table["old"], table["new"], rtol=SAME, atol=0)
    status = np.select(
        [table["old"].isna(), table["new"].isna(), same],
        ["added", "removed", "unchanged"],
        "differs" if abroad else "revised",
    )
    table = table.assign(year=table["year"].replace(0, np.nan).astype("Int64"), change=table["new"] - table["old"])
    estimated = {name for r in (old, new) for name in r["parameters"].query("estimated")["parameter"]}
    table.loc[(table["kind"] == "parameter") & table["name"].isin(estimated), "kind"] = "estimate"
    for side, r in (("old", old), ("new", new)):
        errors = estimates_of(r)["std_error"]
        table[f"{side}_std_error"] = table["name"].map(errors).astype(float).where(table["kind"] == "estimate")
    table = table.assign(status=status)[COLUMNS]
    others = other_differences(old, new)
    table.attrs = {"old": old.name, "new": new.name, "other_differences": others, "countries": countries}
    sides = {"Old": caveats_of(old, "fit", "parameters"), "New": caveats_of(new, "fit", "parameters")}
    attach(
        table, (c._replace(fact=f"{own[0]}: {c.fact}") if len(own) == 1 else c for c, own in by_scenario(sides).items())
    )
    return table


def _flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        flat |= _flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat


def _circumstances(r: Scenario) -> dict[str, Any]:
    """The settings and the code that the compared tables depend on."""
    found: dict[str, Any] = {}
    for name in COMPARED:
        provenance = read_provenance(r.files[name][0])
        found |= _flattened(provenance["settings_used"])
        found[f"the code of {provenance['rule']}"] = provenance["code"]["step"]
    return found


def other_differences(old: Scenario, new: Scenario) -> list[str]:
    """What else differs, so that a change of settings is not taken for a change in the data."""
    before, after = _circumstances(old), _circumstances(new)
    return [key for key in before if key in after and before[key] != after[key]]


def _years(years: pd.Series) -> str:
    listed = year_ranges(years) or "none"
    return listed if listed.count(",") < 3 else f"{len(years)} years in {years.min()}-{years.max()}"


def _observation_rows(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name, group in table[table["kind"] == "observation"].groupby("name", sort=False):
        years = [_years(group.loc[group["status"] == s, "year"]) for s in ("revised", "added", "removed")]
        relative = (100 * group["change"] / group["old"].where(group["old"] != 0)).abs().max()
        rows.append((VARIABLES[name].label if name in VARIABLES else name.capitalize(), *years, relative))
    return pd.DataFrame(rows, columns=["Series", "Revised", "Added", "Removed", "Largest change, %"])


def _at_bounds(table: pd.DataFrame) -> pd.DataFrame:
    """For readers, who see an estimate on a bound as the bound."""
    names = [name for caveat in caveats_in(table.attrs) if caveat.code == ON_A_BOUND for name in caveat.about]
    numbers, rows = table[["old", "new", "change"]], table["name"].isin(names) & (table["kind"] == "estimate")
    return table.assign(**numbers.mask(rows, numbers.round(4) + 0, axis=0))


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    """Everything but the observations and the fixed parameters that stayed."""
    idle = (table["kind"] == "parameter") & (table["status"] == "unchanged")
    return table[(table["kind"] != "observation") & ~idle]


def revision_table(table: pd.DataFrame) -> Table:
    values = _shown(_at_bounds(table))[["kind", "name", "old", "new", "change"]].rename(columns=str.capitalize)
    values["Name"] = [sym(name) if name in RANGES else name.replace("_", " ") for name in values["Name"]]
    panels = {"Observations": _observation_rows(table), "Targets and estimates": values}
    panels = {heading: frame for heading, frame in panels.items() if len(frame)}
    return Table(
        f"From {table.attrs['old']} to {table.attrs['new']}",
        panels,
        details=_other_note(table),
        caveats=tuple(caveats_in(table.attrs)),
    )


def _other_note(table: pd.DataFrame) -> str:
    others = table.attrs["other_differences"]
    return f"These differ too: {', '.join(others)}." if others else ""


def revision_summary(table: pd.DataFrame) -> list[str]:
    """A sentence of counts, then a line for each target or estimate that moved."""
    changed = _at_bounds(table)[table["status"] != "unchanged"]
    counts = [f"{(changed['kind'] == kind).sum():,} {kind}(s)" for kind in ("observation", "target", "estimate")]
    head = f"From {table.attrs['old']} to {table.attrs['new']}, {', '.join(counts)} changed. {_other_note(table)}"
    if len(countries := table.attrs.get("countries", [])) > 1:
        head = (
            f"{table.attrs['old']} describes {countries[0]} and {table.attrs['new']} {countries[1]}, so their "
            "data are not compared."
        )
    moved = changed[changed["kind"].isin(["target", "estimate"])]
    return [
        head.strip(),
        *(f"{row.name}: {number(row.old)} -> {number(row.new)} ({number(row.change)})" for row in moved.itertuples()),
        *(f"CAVEAT: {caveat.fact}" for caveat in caveats_in(table.attrs)),
    ]


def revise(r: Scenario, provenance: Callable[[], Mapping[str, Any]]) -> list[Path]:
    """Keep a run's scenario in the history, and set it beside its last results. Returns the files written."""
    return write_revision(*keep(r, Path("results/history")), Path("results", r.name, "revision"), provenance)


def write_revision(
    old: Scenario | None,
    new: Scenario,
    folder: Path,
    provenance: Callable[[], Mapping[str, Any]],
    between_scenarios: bool = False,
) -> list[Path]:
    """The files written. With nothing earlier to compare, that is only a line that says so."""
    summary, stored, *typeset, pdf, png = files = [folder / name for name in REVISION_FILES]
    if old is None:
        write_text(summary, "There are no earlier results to compare with.\n")
        return [summary]
    from sortcycle.reporting.figures.revision import revision_figure  # most runs need no Matplotlib here
    from sortcycle.reporting.figures.style import save, styled

    table = revision(old, new)
    shown, lines = revision_table(table), "\n  ".join(revision_summary(table))
    if between_scenarios:
        estimates = comparison_table({old.name: old, new.name: new}, shown.title)
        observed = {heading: frame for heading, frame in shown.panels.items() if heading == "Observations"}
        shown = replace(estimates, panels={**estimates.panels, **observed})
        lines = f"{revision_summary(table)[0]}\n\n{replace(estimates, title='')!r}"
    write_result(stored, table, provenance())
    write_tables(
        {"revision": replace(shown, data=table)}, typeset, folder.name if between_scenarios else folder.parent.name
    )
    with styled():
        save(revision_figure(_at_bounds(table)), [pdf, png])
    write_text(summary, f"{lines}\nSee {folder}/\n")
    return files
