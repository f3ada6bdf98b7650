"""Several scenarios' estimates, errors and fit in one table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.model.parameters import RANGES
from sortcycle.reporting.catalogue import RUN_TABLES
from sortcycle.reporting.labels import ABSENT, Figures, cell
from sortcycle.reporting.symbols import meaning, sym
from sortcycle.reporting.tables.scenario import calibrated, only_noise
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of, key, listed, numbers
from sortcycle.steps.scenario import Scenario

WITHOUT_ERROR = {"on a bound": "(bound)", "not identified": "(not id.)", "at the edge": "(edge)"}


def _numbers(name: str, r: Scenario, parameters: list[str]) -> pd.DataFrame:
    """One row for each parameter, each target and the objective."""
    rows = pd.DataFrame({"name": parameters, "value": [r.parameters.get(own, np.nan) for own in parameters]})
    rows = rows.assign(kind="parameter", status="fixed", std_error=np.nan).set_index("name", drop=False)
    if "standard_errors" in r:
        rows.update(r["standard_errors"].set_index("parameter")[["std_error", "status"]])
        if only_noise(r):
            rows.loc[rows["status"] == "identified", "status"] = "simulation noise only"
    fit = r["fit"].rename(columns={"moment": "name", "model": "value", "data": "target"}).assign(kind="moment")
    objective = pd.DataFrame({"kind": ["objective"], "name": "objective", "value": r["fit"].attrs["objective"]})
    table = pd.concat([rows.dropna(subset="value"), fit, objective], ignore_index=True).assign(scenario=name)
    return table[["scenario", "kind", "name", "value", "std_error", "status", "target"]]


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
        lines.append([label, *(Figures(ABSENT if row is None else cell(row["value"])) for row in rows)])
        if any(beneath := [Figures("" if row is None else _beneath(row)) for row in rows]):
            lines.append(["", *beneath])
    return pd.DataFrame(lines, columns=[heading, *columns], dtype=object)


def comparison_table(scenarios: Mapping[str, Scenario], title: str, lead: str = "") -> Table:
    """A column for each, headed by its key. Any parameter that differs between them has a row."""
    run, columns = list(scenarios.values()), list(scenarios)
    differing = [name for name in RANGES if len({r.parameters[name] for r in run if name in r.parameters}) > 1]
    parameters = list(dict.fromkeys([*(name for r in run for name in calibrated(r)), *differing]))
    values = pd.concat([_numbers(name, r, parameters) for name, r in scenarios.items()], ignore_index=True)
    described = {name: f"{sym(name)}, {meaning(name)}" for name in parameters}
    moments = {name: r.settings.moment_label(name) for r in reversed(run) for name in r.settings.targets}
    moments = {name: moments[name] for r in run for name in r.settings.targets}
    fit = _panel(values[values["kind"] == "moment"], "Moment", moments, columns)
    objectives = ["Objective", *(Figures(f"{r['fit'].attrs['objective']:#.3g}".replace("-", "−")) for r in run)]
    fit = pd.DataFrame([*fit.to_numpy().tolist(), objectives], columns=fit.columns, dtype=object)
    estimates = _panel(values[values["kind"] == "parameter"], "Parameter", described, columns)
    quoted = [name for name, r in scenarios.items() if r.settings.estimation.free and r.settings.exact_targets]
    countries = {
        country_of(r): [name for name, own in scenarios.items() if country_of(own) == country_of(r)] for r in run
    }
    notes = [
        lead,
        "Standard errors are in parentheses and targets in brackets. A parameter with nothing beneath it is fixed.",
        "Braces hold simulation noise alone, not sampling error." * any(map(only_noise, run)),
        f"Errors are conditional on the quoted targets in: {', '.join(quoted)}." * bool(quoted),
        "Data: "
        + "; ".join(country + f" in {listed(own)}" * (len(countries) > 1) for country, own in countries.items())
        + ".",
        "Objectives compare only between columns with the same targets and weights.",
    ]
    return Table(title, {"Estimates": estimates, "Fit": fit}, " ".join(filter(None, notes)), values)


def scenarios_table(run: Sequence[Scenario], with_key: bool = True) -> Table:
    """Readers see numbered columns, and the CSV has the scenarios' names."""
    columns = {numbers(run)[r.name]: r for r in run}
    table = comparison_table(columns, RUN_TABLES["scenarios"], key(run, run) * with_key)
    assert table.data is not None
    return replace(table, data=table.data.assign(scenario=[columns[number].name for number in table.data["scenario"]]))
