"""A scenario's own page: its warnings, its findings, and all its tables and figures."""

from collections.abc import Collection, Iterator
from pathlib import Path

from sortcycle.reporting.documents.page import Page
from sortcycle.reporting.exhibits import FIGURES, TABLES
from sortcycle.reporting.exhibits.kinds import ESTIMATES, FIXED, SECTIONS
from sortcycle.reporting.findings.finding import Picture
from sortcycle.reporting.findings.ranking import own_findings
from sortcycle.reporting.sources import fred_notice, sources_of
from sortcycle.reporting.tables.estimates import identification_table
from sortcycle.reporting.tables.revision import revision_table
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import titles
from sortcycle.reporting.wording import listed, target_labels, worded
from sortcycle.steps.plan.kinds import all_hold
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_result


def _exhibits(r: Scenario, section: str) -> Iterator[Table | Picture]:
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
    for name, exhibit in FIGURES.items():
        if exhibit.section == section and f"figures/{name}" in r:
            yield Picture(r.name, name)


def scenario_page(r: Scenario, results: Path, withheld: Collection[str] = ()) -> str:
    labels, sources = target_labels(r.settings), r["targets"].groupby("source", sort=False)["moment"]
    notes = r.notes("starts", "targets", "identification", "detrended", "dating", level="note")
    return Page([r], results, withheld, embeds=False).render(
        "scenario",
        subject=f"the scenario {r.name}",
        name=r.name,
        title=titles([r])[r.name],
        labels=labels,
        warnings=r.notes(level="warning"),
        targets=[f"{listed(labels[name] for name in names)}: {source}." for source, names in sources],
        notes=[worded(str(note), labels) for note in notes if not note.tag],  # a caveat stands by its numbers
        findings=own_findings(r),
        sections={section: shown for section in SECTIONS if (shown := list(_exhibits(r, section)))},
        fred_notice=fred_notice(sources_of([r], [])),
    )
