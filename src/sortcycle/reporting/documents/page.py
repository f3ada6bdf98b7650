"""The report: one HTML page that needs no other file."""

import base64
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from pandas.api.types import is_numeric_dtype

from sortcycle import paper
from sortcycle.reporting.catalogue import Caption
from sortcycle.reporting.documents.findings import findings
from sortcycle.reporting.labels import FRED_NOTICE, cell
from sortcycle.reporting.revision import revision_table
from sortcycle.reporting.tables import scenario as tables
from sortcycle.reporting.tables.replication import replication_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_result
from sortcycle.versions import library_checksum, software_versions


def _picture(path: Path) -> dict[str, Any]:
    png = path.read_bytes()
    width, height = (int.from_bytes(png[at : at + 4]) // 2 for at in (16, 20))  # shown at half size, to stay sharp
    return {"source": f"data:image/png;base64,{base64.b64encode(png).decode()}", "width": width, "height": height}


def _description(r: Scenario) -> str:
    s = r.settings
    estimated = f"Estimates {', '.join(s.estimation.free)}" if s.estimation.free else "Estimates nothing"
    path = f"{s.simulation.periods - s.simulation.burn_in:,} simulated periods (seed {s.seed})"
    basis = path if s.estimation.moments == "simulated" else "the ergodic distribution"
    return (
        f"{estimated}. Shocks: {', '.join(s.shocks.active)}. {len(s.computed_targets)} of {len(s.targets)} targets "
        f"are computed from data. Model moments come from {basis}."
    )


def _scenario(r: Scenario) -> dict[str, Any]:
    shown = tables.scenario_tables(r)
    fit = tables.fit_rows(r).assign(Target=r["targets"]["source"])
    shown["fit"] = Table("Targets and fit", {"": fit}, tables.objective_note(r))
    if "identification" in r:
        shown["identification"] = tables.identification_table(r)
    pictures = {path.stem: _picture(path) for path in r.files.values() if path.suffix == ".png"}
    if (revised := r.files["revision"] / "revision.parquet").exists():
        shown["revision"] = revision_table(read_result(revised))
    return {"results": r, "description": _description(r), "tables": shown, "pictures": pictures}


def _with_distinct_data(scenarios: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The first scenario to show each version of the wage figure."""
    return list({s["pictures"]["wage_inequality"]["source"]: s for s in reversed(scenarios)}.values())[::-1]


def _by_section(table: Table) -> Table:
    """A panel for each part of the paper, with results before inputs."""
    parts = dict(list(table.panels[""].groupby("Where", sort=False)))
    return replace(table, panels={where: parts[where].drop(columns="Where") for where in reversed(parts)})


def report_page(run: list[Scenario], numbers: pd.DataFrame, captions: Mapping[str, Caption]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sortcycle.reporting.documents"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["cell"], environment.tests["numeric"] = cell, is_numeric_dtype
    scenarios = [_scenario(r) for r in run]
    return environment.get_template("report.html.j2").render(
        citation=paper.CITATION,
        findings=findings(run, numbers),
        replication=_by_section(replication_table(numbers)),
        scenarios=scenarios,
        with_distinct_data=_with_distinct_data(scenarios),
        captions=captions,
        sources=tables.sources_table(run).to_dict("records"),
        fred_notice=FRED_NOTICE if tables.uses_fred(run) else None,
        versions=software_versions(),
        code=library_checksum(),
    )
