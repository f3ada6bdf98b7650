"""Several scenarios' estimates, errors and fit in one table."""

from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.model.parameters import RANGES
from sortcycle.notes import FAILED_FIT, Note, each_once
from sortcycle.reporting.exhibits import RUN_TABLES
from sortcycle.reporting.labels import ABSENT, Figures, cell
from sortcycle.reporting.reliability import caveats_of, estimates_of, only_noise, shown_parameters
from sortcycle.reporting.symbols import CLOSE, as_plain, scenario_mark
from sortcycle.reporting.tables.estimates import calibrated, described
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import by_scenario, labels_across, listed, sentences
from sortcycle.steps.scenario import Scenario

WITHOUT_ERROR = {
    "on a bound": "(bound)",
    "not identified": "(not id.)",
    "at the edge": "(edge)",
    "fit failed": "(failed)",
}
CAVEATS = "Caveats"
COLUMNS = ["scenario", "kind", "name", "value", "std_error", "status", "target"]


def _numbers(name: str, r: Scenario, parameters: list[str]) -> pd.DataFrame:
    """One row for each parameter, each target and the objective. `shown` is the value that readers see."""
    rows = pd.DataFrame({"name": parameters, "value": [r.parameters.get(own, np.nan) for own in parameters]})
    rows = rows.assign(kind="parameter", status="fixed", std_error=np.nan).set_index("name", drop=False)
    rows.update(estimates_of(r)[["std_error", "status"]])
    if only_noise(r):
        rows.loc[rows["status"] == "identified", "status"] = "simulation noise only"
    rows["shown"] = rows["name"].map(shown_parameters(r))
    fit = r["fit"].rename(columns={"moment": "name", "model": "value", "data": "target"})[["name", "value", "target"]]
    objective = pd.DataFrame({"kind": ["objective"], "name": "objective", "value": r["fit"].attrs["objective"]})
    table = pd.concat([rows.dropna(subset="value"), fit.assign(kind="moment"), objective], ignore_index=True)
    return table.assign(scenario=name, shown=table["shown"].fillna(table["value"]))[[*COLUMNS, "shown"]]


def _beneath(row: pd.Series) -> str:
    if row["kind"] == "moment":
        return f"[{cell(row['target'])}]"
    if row["status"] == "fixed":
        return ""
    if np.isnan(row["std_error"]):
        return WITHOUT_ERROR.get(row["status"], "(none)")
    return (
        f"{{{cell(row['std_error'])}}}" if row["status"] == "simulation noise only" else f"({cell(row['std_error'])})"
    )


def _panel(values: pd.DataFrame, heading: str, labels: Mapping[str, str], columns: list[str]) -> pd.DataFrame:
    """Each value with its error or its target on a line beneath."""
    found, lines = values.set_index(["name", "scenario"], drop=False), []
    for name, label in labels.items():
        rows = [found.loc[name, column] if (name, column) in found.index else None for column in columns]
        lines.append([label, *(Figures(ABSENT if row is None else cell(row["shown"])) for row in rows)])
        if any(beneath := [Figures("" if row is None else _beneath(row)) for row in rows]):
            lines.append(["", *beneath])
    return pd.DataFrame(lines, columns=[heading, *columns], dtype=object)


def _with_row(panel: pd.DataFrame, label: str, cells: Sequence[str]) -> pd.DataFrame:
    if set(cells) == {ABSENT}:
        return panel
    return pd.DataFrame(
        [*panel.to_numpy().tolist(), [label, *map(Figures, cells)]], columns=panel.columns, dtype=object
    )


def _lettered(caveats: Mapping[str, list[Note]]) -> tuple[dict[str, Note], list[str]]:
    """By its fact, each distinct caveat behind a letter; and each column's letters. A failed fit keeps its advice."""
    found = {ascii_lowercase[i % 26] * (1 + i // 26): entry for i, entry in enumerate(by_scenario(caveats).items())}
    keys = [", ".join(letter for letter, (_, names) in found.items() if name in names) for name in caveats]
    return {
        c.fact: c._replace(fact=f"({letter}) {c.fact}", advice=c.advice if c.code == FAILED_FIT else "")
        for letter, (c, _) in found.items()
    }, keys


def _attributed(warnings: Mapping[str, Sequence[Note]], lettered: Mapping[str, Note]) -> tuple[Note, ...]:
    """Each once: behind its letter if it has one, and otherwise behind the names of its columns."""
    columns: dict[Note, list[str]] = {}
    for name, own in warnings.items():
        for warning in own:
            columns.setdefault(warning, []).append(name)
    return tuple(
        each_once(
            lettered.get(warning.fact) or warning._replace(fact=f"{', '.join(names)}: {warning.fact}")
            for warning, names in columns.items()
        )
    )


def _note(scenarios: Mapping[str, Scenario]) -> str:
    run, countries = scenarios.values(), dict[str, list[str]]()
    for name, r in scenarios.items():
        countries.setdefault(country_of(r), []).append(name)
    usual = max(countries, key=lambda country: len(countries[country]))
    others = [
        f"{country} in {listed(map(scenario_mark, names))}" for country, names in countries.items() if country != usual
    ]
    posterior = [name for name, r in scenarios.items() if "posterior_summary" in r]
    quoted = any(
        r.settings.estimation.free and r.settings.exact_targets and r.settings.method.has_objective for r in run
    )
    exact = ", taking quoted targets as exact," if quoted else ""
    return sentences(
        f"Standard errors are in parentheses{exact} and targets in brackets.",
        f"In {listed(map(scenario_mark, posterior))}, posterior medians and standard deviations." if posterior else "",
        "Braces hold simulation noise alone." if any(map(only_noise, run)) else "",
        "A parameter without an error is fixed.",
        f"Data: {'; '.join([*others, usual + ' otherwise' if others else usual])}.",
    )


def comparison_table(
    scenarios: Mapping[str, Scenario],
    title: str,
    warnings: Mapping[str, Sequence[Note]] | None = None,
    outcomes: Mapping[str, Sequence[float]] | None = None,
) -> Table:
    """A column for each, headed by its key. Any parameter that differs between them has a row.

    `outcomes` are further rows by their labels, with NaN where a scenario has none.
    """
    run, columns = list(scenarios.values()), list(scenarios)
    differing = [name for name in RANGES if len({r.parameters[name] for r in run if name in r.parameters}) > 1]
    parameters = list(dict.fromkeys([*(name for r in run for name in calibrated(r)), *differing]))
    values = pd.concat([_numbers(name, r, parameters) for name, r in scenarios.items()], ignore_index=True)
    labels = labels_across(r.settings for r in reversed(run))
    moments = {name: labels[name] for r in run for name in r["fit"]["moment"] if name in labels}
    objectives = [f"{r['fit'].attrs['objective']:#.3g}" if r.settings.method.has_objective else ABSENT for r in run]
    fit = _panel(values[values["kind"] == "moment"], "Moment", moments, columns)
    panels = {
        "Estimates": _panel(
            values[values["kind"] == "parameter"], "Parameter", {p: described(p) for p in parameters}, columns
        ),
        "Fit": _with_row(fit, "Objective", [text.replace("-", "−") for text in objectives]),
    }
    rows = outcomes or {}
    panels["Outcomes"] = pd.DataFrame([[label, *own] for label, own in rows.items()], columns=["Outcome", *columns])
    panels = {heading: panel for heading, panel in panels.items() if len(panel)}
    own = {name: caveats_of(r, "fit", "standard_errors", "posterior_summary") for name, r in scenarios.items()}
    caveats, keys = _lettered(own)
    further = [
        (name, "outcome", as_plain(label), value)
        for label, own in rows.items()
        for name, value in zip(columns, own, strict=True)
    ]
    data = (
        pd.concat([values[COLUMNS], pd.DataFrame(further, columns=COLUMNS[:4]).dropna()], ignore_index=True)
        if further
        else values[COLUMNS]
    )
    if caveats:
        panels = {heading: _with_row(panel, CAVEATS, keys) for heading, panel in panels.items()}
        data = data.assign(caveats=data["scenario"].map(lambda name: " ".join(c.fact for c in own[name])))
    details = "Objectives compare only between columns with the same targets and weights."
    return Table(
        title,
        panels,
        _note(scenarios),
        data,
        _attributed(warnings or {}, caveats),
        tuple(caveats.values()),
        details=details,
        labels=labels,
    )


def on_single_lines(panels: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Its panels as one, with each error or target beside its number, and each parameter by its symbol alone."""
    lines: list[list[Any]] = []
    for panel in panels.values():
        lines = [line for line in lines if line[0] != CAVEATS]  # the last panel's will do
        for label, *cells in panel.itertuples(index=False):
            if label:
                lines.append(
                    [label.partition(f"{CLOSE}, ")[0] + CLOSE if f"{CLOSE}, " in label else label, *map(cell, cells)]
                )
            else:
                lines[-1][1:] = (f"{above} {own}".strip() for above, own in zip(lines[-1][1:], cells, strict=True))
    rows = [[label, *map(Figures, cells)] for label, *cells in lines]
    return {"": pd.DataFrame(rows, columns=["", *panel.columns[1:]], dtype=object)}


def scenarios_table(run: Sequence[Scenario]) -> Table:
    return comparison_table({r.name: r for r in run}, RUN_TABLES["scenarios"].title)
