"""The report: a short paper on one HTML page that needs no other file."""

import base64
from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from sortcycle import paper
from sortcycle.model.parameters import DESCRIPTIONS
from sortcycle.reporting.catalogue import Caption, holds
from sortcycle.reporting.findings import capital_wedge, cycle, firms, likelihood, printed, shocks, trust
from sortcycle.reporting.findings.finding import Finding, Picture, Run, named
from sortcycle.reporting.labels import cell, is_numeric
from sortcycle.reporting.revision import revision_table
from sortcycle.reporting.sources import by_file, fred_notice, sources_of
from sortcycle.reporting.standing import caveats_of
from sortcycle.reporting.symbols import as_html, as_plain, marked, scenarios_in, sym
from sortcycle.reporting.tables.comparison import scenarios_table
from sortcycle.reporting.tables.estimates import identification_table
from sortcycle.reporting.tables.evidence import evidence_table
from sortcycle.reporting.tables.replication import graded, replication_table
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of, titles
from sortcycle.reporting.wording import by_scenario, facts, listed, tags, target_labels, worded
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_result
from sortcycle.versions import software_versions

# A scenario's detail, by heading: its tables and then its figures. The table of all scenarios has shown its fit.
DETAIL = {
    "Estimates": (
        ["estimates", "identification"],
        ["posterior", "likelihood_profile", "bootstrap", "profiles", "sensitivity", "objective"],
    ),
    "Beside the data": (["business_cycle", "untargeted"], ["decomposition", "dating", "wage_inequality"]),
    "Shocks": (["signs", "variance_shares"], ["irf", "shocks", "boom_wedge"]),
    "Firms, wages and welfare": (
        ["states", "cross_section", "welfare"],
        ["wage_percentiles", "lambda_shift", "distributions"],
    ),
    "Fixed parameters and earlier results": (["table1", "revision"], []),
}


def findings(run: Run, evidence: pd.DataFrame) -> list[Finding]:
    return [
        *trust.failures(run),
        *printed.reproduction(run),
        *printed.mechanism(run),
        *printed.two_facts(evidence),
        *likelihood.weight_by_likelihood(run),
        *shocks.weight_of_z(run),
        *capital_wedge.capital_wedge(run),
        *cycle.misses(run),
        *cycle.history(run),
        *cycle.cost(run),
        *cycle.who_pays(run),
        *firms.firm_facts(run),
        *trust.reliability(run),
    ]


def qualifications(run: Run, finding: Finding) -> dict[str, Any]:
    """The caveats of every scenario on which a finding rests, and its own: as tags, and as sentences."""
    names = scenarios_in(finding.headline + finding.detail + finding.caveat)
    names += [finding.exhibit.scenario] if isinstance(finding.exhibit, Picture) else []
    behind = [r for r in run if r.name in names]
    inherited = by_scenario({r.name: caveats_of(r, "parameters") for r in behind})
    labels = {name: label for r in behind for name, label in target_labels(r.settings).items()}
    said = [
        f"In {named(run, *(r for r in behind if r.name in own))}: " * (len(own) < len(behind)) + text
        for caveat, own in inherited.items()
        if (text := worded(caveat.fact, labels)) not in finding.detail
    ]
    known = {caveat.fact for caveat in inherited}
    further = facts((caveat for caveat in finding.caveats if caveat.fact not in known), labels)
    return {"tags": tags([*inherited, *finding.caveats]), "text": " ".join([*said, further]).strip()}


class _Exhibits:
    """Hands out each figure and table once. Asked for the same again, it gives a link to the first."""

    def __init__(self, captions: Mapping[str, Caption], withheld: Collection[str]) -> None:
        self.captions, self.withheld, self._anchors = captions, withheld, dict[Hashable, str]()

    def _once(self, content: Hashable, title: str, exhibit: dict[str, Any]) -> dict[str, Any]:
        if content in self._anchors:
            return {"link": self._anchors[content], "title": title}
        self._anchors[content] = f"exhibit-{len(self._anchors) + 1}"
        return exhibit | {"anchor": self._anchors[content]}

    def picture(self, path: Path) -> dict[str, Any]:
        caption = self.captions[path.stem]
        if holds(path.stem, self.withheld):
            return {"withheld": True, "title": caption.title}
        png = path.read_bytes()
        width, height = (int.from_bytes(png[at : at + 4]) // 2 for at in (16, 20))  # at half size, to stay sharp
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        return self._once(png, caption.title, {"source": source, "width": width, "height": height, "caption": caption})

    def table(self, table: Table) -> dict[str, Any]:
        return self._once((table.title, table.note, table.to_csv()), table.title, {"table": table})


def _own_table(r: Scenario, name: str) -> Table | None:
    if name == "revision":
        stored = r.files[name][0].with_name("revision.parquet") if name in r.files else None
        return revision_table(read_result(stored)) if stored and stored.exists() else None
    if name == "identification":
        return identification_table(r) if name in r and len(r[name]) else None
    if name == "cross_section" and name not in r:  # results of release 1.1
        return None
    if name == "estimates" and not r.settings.estimation.free:
        return None
    if name == "variance_shares" and len(r.settings.shocks.active) == 1:
        return None
    return scenario_table(r, name)


def _detail(r: Scenario, exhibits: _Exhibits) -> dict[str, Any]:
    parts = {}
    for heading, (tables, figures) in DETAIL.items():
        parts[heading] = [exhibits.table(table) for name in tables if (table := _own_table(r, name))]
        parts[heading] += [exhibits.picture(r.files[key][0]) for name in figures if (key := f"figures/{name}") in r]
    labels, sources = target_labels(r.settings), r["targets"].groupby("source", sort=False)["moment"]
    notes = r.notes("starts", "targets", "identification", "detrended", "dating", level="note")
    return {
        "name": r.name,
        "tags": tags(caveats_of(r, "parameters")),
        "warnings": [worded(text, labels) for text in r.notes(level="warning")],
        "targets": [f"{listed(labels[name] for name in names)}: {source}." for source, names in sources],
        "notes": [worded(text, labels) for text in notes],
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
    run: Run,
    evidence: pd.DataFrame,
    evidence_picture: Path,
    captions: Mapping[str, Caption],
    code: str,
    withheld: Collection[str] = frozenset(),
) -> str:
    """`code` is the library's checksum. A figure that plots one of the series `withheld` is left out, and not read."""
    exhibits, by_name = _Exhibits(captions, withheld), {r.name: r for r in run}

    def exhibit_of(shown: Picture | Table) -> dict[str, Any]:
        if isinstance(shown, Table):
            return exhibits.table(shown)
        return exhibits.picture(
            by_name[shown.scenario].files[f"figures/{shown.name}"][0] if shown.scenario else evidence_picture
        )

    found = [
        (finding, qualifications(run, finding), exhibit_of(finding.exhibit)) for finding in findings(run, evidence)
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
