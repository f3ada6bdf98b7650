"""The report: a short paper on one HTML page that needs no other file."""

import base64
from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from sortcycle import paper
from sortcycle.reporting.catalogue import Caption
from sortcycle.reporting.findings import cycle, printed, shocks, trust
from sortcycle.reporting.findings.finding import Finding, Link, Picture, Run
from sortcycle.reporting.labels import cell, is_numeric
from sortcycle.reporting.revision import revision_table
from sortcycle.reporting.sources import by_file, fred_notice, sources_of
from sortcycle.reporting.symbols import as_html, as_plain, sym
from sortcycle.reporting.tables.comparison import scenarios_table
from sortcycle.reporting.tables.evidence import evidence_table
from sortcycle.reporting.tables.replication import replication_table
from sortcycle.reporting.tables.scenario import identification_table, scenario_table, worded
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of, listed, numbers, titles
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_result
from sortcycle.versions import software_versions

# A scenario's detail, by heading: its tables and then its figures. The table of all scenarios has shown its fit.
DETAIL = {
    "Estimates": (["estimates", "identification"], ["bootstrap", "profiles", "sensitivity", "objective"]),
    "Beside the data": (["business_cycle", "untargeted"], ["dating", "wage_inequality"]),
    "Shocks": (["signs", "variance_shares"], ["irf", "shocks", "boom_wedge"]),
    "Boom and recession": (["states", "welfare"], ["wage_percentiles", "lambda_shift", "distributions"]),
    "Fixed parameters and earlier results": (["table1", "revision"], []),
}


def findings(run: Run, evidence: pd.DataFrame) -> list[Finding]:
    return [
        *trust.edges(run),
        *printed.reproduction(run),
        *printed.mechanism(run),
        *printed.two_facts(evidence),
        *shocks.weight_of_z(run),
        *cycle.misses(run),
        *cycle.history(run),
        *cycle.who_pays(run),
        *trust.reliability(run),
    ]


class _Exhibits:
    """Hands out each figure and table once. Asked for the same again, it gives a link to the first."""

    def __init__(self, captions: Mapping[str, Caption]) -> None:
        self.captions, self._anchors = captions, dict[Hashable, str]()

    def _once(self, content: Hashable, title: str, exhibit: dict[str, Any]) -> dict[str, Any]:
        if content in self._anchors:
            return {"link": Link(self._anchors[content], f"{title}: as shown above")}
        self._anchors[content] = f"exhibit-{len(self._anchors) + 1}"
        return exhibit | {"anchor": self._anchors[content]}

    def picture(self, path: Path) -> dict[str, Any]:
        png, caption = path.read_bytes(), self.captions[path.stem]
        width, height = (int.from_bytes(png[at : at + 4]) // 2 for at in (16, 20))  # at half size, to stay sharp
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        return self._once(png, caption.title, {"source": source, "width": width, "height": height, "caption": caption})

    def table(self, table: Table) -> dict[str, Any]:
        return self._once((table.title, table.note, table.to_csv()), table.title, {"table": table})


def _own_table(r: Scenario, name: str) -> Table | None:
    if name == "revision":
        stored = r.files["revision"][0].with_name("revision.parquet")
        return revision_table(read_result(stored)) if stored.exists() else None
    if name in ("estimates", "identification") and not r.settings.estimation.free:
        return None
    if name == "variance_shares" and len(r.settings.shocks.active) == 1:
        return None
    return identification_table(r) if name == "identification" else scenario_table(r, name)


def _detail(r: Scenario, exhibits: _Exhibits) -> dict[str, Any]:
    parts = {}
    for heading, (tables, figures) in DETAIL.items():
        parts[heading] = [exhibits.table(table) for name in tables if (table := _own_table(r, name))]
        parts[heading] += [exhibits.picture(r.files[key][0]) for name in figures if (key := f"figures/{name}") in r]
    s, sources = r.settings, r["targets"].groupby("source", sort=False)["moment"]
    return {
        "warnings": [worded(text, s) for text in r.notes(level="warning")],
        "targets": [f"{listed(map(s.moment_label, names))}: {source}." for source, names in sources],
        "notes": [
            worded(text, s)
            for text in r.notes("starts", "targets", "identification", "detrended", "dating", level="note")
        ],
        "parts": {heading: shown for heading, shown in parts.items() if shown},
    }


def report_page(
    run: Run, evidence: pd.DataFrame, evidence_picture: Path, captions: Mapping[str, Caption], code: str
) -> str:
    """`code` is the library's checksum."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sortcycle.reporting.documents"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(rich=lambda value: Markup(as_html(cell(value))), plain=as_plain, sym=sym)
    environment.tests["numeric"] = is_numeric
    exhibits, by_name = _Exhibits(captions), {r.name: r for r in run}

    def exhibit_of(finding: Finding) -> dict[str, Any]:
        if isinstance(shown := finding.exhibit, Picture):
            return exhibits.picture(
                by_name[shown.scenario].files[f"figures/{shown.name}"][0] if shown.scenario else evidence_picture
            )
        return {"link": shown} if isinstance(shown, Link) else exhibits.table(shown)

    found = [(finding, exhibit_of(finding)) for finding in findings(run, evidence)]
    listing = zip(run, numbers(run).values(), titles(run).values(), strict=True)
    sources = sources_of(run, evidence.attrs["sources"])
    return environment.get_template("report.html.j2").render(
        citation=paper.CITATION,
        countries=listed(dict.fromkeys(map(country_of, run))),
        findings=found,
        printed=replace(replication_table(run, with_key=False), title=""),
        comparison=replace(scenarios_table(run, with_key=False), title=""),
        scenarios=[
            {"name": r.name, "number": number, "title": title} | _detail(r, exhibits) for r, number, title in listing
        ],
        evidence=evidence_table(evidence),
        files=by_file(sources),
        fred_notice=fred_notice(sources),
        versions=software_versions(),
        code=code,
    )
