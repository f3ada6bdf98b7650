"""The report: a short paper on one HTML page that needs no other file."""

import base64
from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from sortcycle import paper
from sortcycle.model.parameters import DESCRIPTIONS
from sortcycle.reporting.exhibits import FIGURES, RUN_FIGURES, TABLES, holds
from sortcycle.reporting.exhibits.kinds import ESTIMATES, FIXED, SECTIONS
from sortcycle.reporting.findings import capital_wedge, cycle, firms, likelihood, printed, shocks, trust
from sortcycle.reporting.findings.finding import Finding, Picture, Scenarios, named
from sortcycle.reporting.labels import cell, is_numeric
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.revision import revision_table
from sortcycle.reporting.sources import by_file, fred_notice, sources_of
from sortcycle.reporting.symbols import as_html, as_plain, marked, sym
from sortcycle.reporting.tables.comparison import scenarios_table
from sortcycle.reporting.tables.estimates import identification_table
from sortcycle.reporting.tables.evidence import evidence_table
from sortcycle.reporting.tables.replication import graded, replication_table
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of, titles
from sortcycle.reporting.wording import by_scenario, facts, listed, tags, target_labels, worded
from sortcycle.steps.plan.kinds import all_hold
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_result
from sortcycle.versions import software_versions


def findings(run: Scenarios, evidence: pd.DataFrame) -> list[Finding]:
    return [
        *trust.failures(run),
        *printed.reproduction(run),
        *printed.mechanism(run),
        *printed.two_facts(evidence),
        *likelihood.weight_by_likelihood(run),
        *shocks.weight_of_z(run),
        *capital_wedge.capital_wedge(run),
        *cycle.misses(run),
        *cycle.dating(run),
        *cycle.cost(run),
        *cycle.who_pays(run),
        *firms.firm_facts(run),
        *trust.reliability(run),
    ]


def caveats_beside(run: Scenarios, finding: Finding) -> dict[str, Any]:
    """The caveats of every scenario on which a finding rests, and its own: as tags, and as sentences."""
    behind = [r for r in run if r in finding.scenarios]
    inherited = by_scenario({r.name: caveats_of(r, "parameters") for r in behind})
    labels = {name: label for r in behind for name, label in target_labels(r.settings).items()}
    said = [
        (f"In {named(run, *(r for r in behind if r.name in own))}: " if len(own) < len(behind) else "") + text
        for caveat, own in inherited.items()
        if (text := worded(caveat.fact, labels)) not in finding.detail
    ]
    known = {caveat.fact for caveat in inherited}
    further = facts((caveat for caveat in finding.caveats if caveat.fact not in known), labels)
    return {"tags": tags([*inherited, *finding.caveats]), "text": " ".join([*said, further]).strip()}


class _Exhibits:
    """Hands out each figure and table once. Asked for the same again, it gives a link to the first."""

    def __init__(self, withheld: Collection[str]) -> None:
        self.withheld, self._anchors = withheld, dict[Hashable, str]()

    def _once(self, content: Hashable, title: str, exhibit: dict[str, Any]) -> dict[str, Any]:
        if content in self._anchors:
            return {"link": self._anchors[content], "title": title}
        self._anchors[content] = f"exhibit-{len(self._anchors) + 1}"
        return exhibit | {"anchor": self._anchors[content]}

    def picture(self, path: Path) -> dict[str, Any]:
        figure = (FIGURES | RUN_FIGURES)[path.stem]
        if holds(path.stem, self.withheld):
            return {"withheld": True, "title": figure.title}
        png = path.read_bytes()
        width, height = (int.from_bytes(png[at : at + 4]) // 2 for at in (16, 20))  # at half size, to stay sharp
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        return self._once(png, figure.title, {"source": source, "width": width, "height": height, "figure": figure})

    def table(self, table: Table) -> dict[str, Any]:
        return self._once((table.title, table.footnote, table.to_csv()), table.title, {"table": table})


def _tables(r: Scenario, section: str) -> Iterator[Table]:
    for name, exhibit in TABLES.items():
        at_hand = all(table in r for table in exhibit.shows[:1])  # an earlier release's results may lack one
        if exhibit.section == section and at_hand and all_hold(exhibit.informative, r.settings):
            yield scenario_table(r, name)
    if section == ESTIMATES and "identification" in r and len(r["identification"]):
        yield identification_table(r)
    if section == FIXED and "revision" in r.files:
        stored = r.files["revision"][0].with_name("revision.parquet")
        if stored.exists():
            yield revision_table(read_result(stored))


def _detail(r: Scenario, exhibits: _Exhibits) -> dict[str, Any]:
    parts = {}
    for section in SECTIONS:
        figures = (f"figures/{name}" for name, exhibit in FIGURES.items() if exhibit.section == section)
        parts[section] = [exhibits.table(table) for table in _tables(r, section)]
        parts[section] += [exhibits.picture(r.files[key][0]) for key in figures if key in r]
    labels, sources = target_labels(r.settings), r["targets"].groupby("source", sort=False)["moment"]
    notes = r.notes("starts", "targets", "identification", "detrended", "dating", level="note")
    return {
        "name": r.name,
        "tags": tags(caveats_of(r, "parameters")),
        "warnings": [worded(str(note), labels) for note in r.notes(level="warning")],
        "targets": [f"{listed(labels[name] for name in names)}: {source}." for source, names in sources],
        "notes": [worded(str(note), labels) for note in notes],
        "parts": {heading: shown for heading, shown in parts.items() if shown},
    }


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sortcycle.reporting.documents"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        rich=lambda value: Markup(as_html(cell(value))),
        plain=as_plain,
        sym=sym,
        marked=marked,
        facts=facts,
        worded=worded,
    )
    environment.tests["numeric"] = is_numeric
    return environment.get_template("report.html.j2")


def report_page(
    run: Scenarios,
    evidence: pd.DataFrame,
    evidence_picture: Path,
    code: str,
    withheld: Collection[str] = frozenset(),
) -> str:
    """`code` is the library's checksum. A figure that plots one of the series `withheld` is left out, and not read."""
    exhibits, by_name = _Exhibits(withheld), {r.name: r for r in run}

    def exhibit_of(shown: Picture | Table) -> dict[str, Any]:
        if isinstance(shown, Table):
            return exhibits.table(shown)
        return exhibits.picture(
            by_name[shown.scenario].files[f"figures/{shown.name}"][0] if shown.scenario else evidence_picture
        )

    found = [
        (finding, caveats_beside(run, finding), exhibit_of(finding.exhibit)) for finding in findings(run, evidence)
    ]
    sources = sources_of(run, evidence.attrs["sources"])
    return _template().render(
        citation=paper.CITATION,
        countries=listed(dict.fromkeys(map(country_of, run))),
        findings=found,
        printed=replace(replication_table(run), title="") if graded(run) else None,
        comparison=replace(scenarios_table(run), title=""),
        scenarios=[{"title": title} | _detail(r, exhibits) for r, title in zip(run, titles(run).values(), strict=True)],
        notation={
            name: text for name, text in DESCRIPTIONS.items() if any(name in r.settings.parameters_in_use for r in run)
        },
        evidence=evidence_table(evidence),
        files=by_file(sources),
        fred_notice=fred_notice(sources),
        versions=software_versions(),
        code=code,
    )
