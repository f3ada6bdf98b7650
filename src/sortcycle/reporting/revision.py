"""Old beside new: the observations, targets and estimates of two runs or two scenarios."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.files import write_text
from sortcycle.notes import attach
from sortcycle.reporting.catalogue import COMPARED, REVISION_FILES
from sortcycle.reporting.history import keep
from sortcycle.reporting.reliability import caveats_of, estimates_of, only_noise
from sortcycle.reporting.tables.comparison import comparison_table
from sortcycle.reporting.tables.revision import INTERVALS, for_readers, revision_summary, revision_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import by_scenario
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_provenance, write_result

COLUMNS = ["kind", "name", "year", "old", "new", "change", "status", "old_std_error", "new_std_error"]
SAME = 1e-12  # a smaller relative difference is rounding


def _overall_fit(r: Scenario) -> pd.DataFrame:
    facts = r["fit"].attrs
    name = "log_likelihood" if "log_likelihood" in facts else "objective"
    return pd.DataFrame({"name": [name], "value": [facts[name]]})


def _intervals(r: Scenario) -> pd.DataFrame:
    """By kind and name. Errors that measure simulation noise alone give none."""
    parts = {"estimate": estimates_of(r)[: 0 if only_noise(r) else None]}
    parts |= {"welfare": r["welfare"].set_index("comparison")} if "welfare" in r else {}
    return pd.concat({kind: part.reindex(columns=["lower", "upper"]).astype(float) for kind, part in parts.items()})


def _values(r: Scenario, with_welfare: bool) -> pd.Series:
    parts = {
        "observation": r["observations"].rename(columns={"variable": "name"}),
        "target": r["targets"].rename(columns={"moment": "name"}),
        "parameter": r["parameters"].rename(columns={"parameter": "name"}),
        "model moment": r["fit"].rename(columns={"moment": "name", "model": "value"}),
        "fit": _overall_fit(r),
    }
    if with_welfare:
        parts["welfare"] = r["welfare"].rename(columns={"comparison": "name", "cost": "value"})
    table = pd.concat([part.assign(kind=kind) for kind, part in parts.items()])
    return table.fillna({"year": 0}).set_index(["kind", "name", "year"])["value"]


def revision(old: Scenario, new: Scenario) -> pd.DataFrame:
    """`status` is unchanged, revised, added or removed. Two countries' observations are not compared."""
    priced = "welfare" in old and "welfare" in new  # the history of releases up to 1.2 has none
    table = pd.concat({"old": _values(old, priced), "new": _values(new, priced)}, axis=1, sort=False).reset_index()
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
        ends = _intervals(r).reindex(pd.MultiIndex.from_frame(table[["kind", "name"]]))
        table[[f"{side}_lower", f"{side}_upper"]] = ends.to_numpy()
    table = table.assign(status=status)[COLUMNS + INTERVALS]
    others = other_differences(old, new)
    table.attrs = {"old": old.name, "new": new.name, "other_differences": others, "countries": countries}
    sides = {"Old": caveats_of(old, "fit", "parameters"), "New": caveats_of(new, "fit", "parameters")}
    before, after = ([caveat.tag for caveat in own] for own in sides.values())
    changed = {tag: "new" for tag in after if tag not in before} | {tag: "gone" for tag in before if tag not in after}
    table.attrs["changed_caveats"] = changed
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
        save(revision_figure(for_readers(table)), [pdf, png])
    write_text(summary, f"{lines}\nSee {folder}/\n")
    return files
