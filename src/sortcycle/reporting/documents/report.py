"""The report, which needs no other file, and its appendix."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd

from sortcycle import paper
from sortcycle.model.parameters import DESCRIPTIONS
from sortcycle.reporting.documents.page import Page
from sortcycle.reporting.findings.finding import Scenarios
from sortcycle.reporting.findings.paper_exhibits import in_brief, paper_exhibits
from sortcycle.reporting.findings.ranking import MOST_FINDINGS, findings_of_the_run
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.sources import by_file, fred_notice, sources_of
from sortcycle.reporting.tables.comparison import scenarios_table
from sortcycle.reporting.tables.evidence import evidence_table
from sortcycle.reporting.tables.replication import graded, replication_table
from sortcycle.reporting.titles import titles
from sortcycle.reporting.wording import labels_across, tags
from sortcycle.versions import software_versions


def report_pages(
    run: Scenarios, evidence: pd.DataFrame, results: Path, code: str, withheld: Collection[str] = ()
) -> dict[str, str]:
    """By their names in the folder `results`. `code` is the library's checksum."""
    findings, sources = findings_of_the_run(run, evidence), sources_of(run, evidence.attrs["sources"])
    shared = {"fred_notice": fred_notice(sources), "versions": software_versions(), "code": code}
    in_use = {name for r in run for name in r.settings.parameters_in_use}
    report = Page(run, results, withheld).render(
        "report",
        subject="replication report",
        citation=paper.CITATION,
        summary=in_brief(run),
        replicated=paper_exhibits(run),
        labels=labels_across(r.settings for r in run),
        findings=findings[:MOST_FINDINGS],
        scenarios=[
            {"name": r.name, "title": title, "tags": tags(caveats_of(r, "parameters"))}
            for r, title in zip(run, titles(run).values(), strict=True)
        ],
        notation={name: text for name, text in DESCRIPTIONS.items() if name in in_use},
        origins=dict.fromkeys(source.record["origin"].rstrip(".") for source in sources),
        **shared,
    )
    appendix = Page(run, results, withheld).render(
        "appendix",
        subject="appendix",
        comparison=replace(scenarios_table(run), title=""),
        findings=findings[MOST_FINDINGS:],
        printed=replace(replication_table(run), title="") if graded(run) else None,
        evidence=evidence_table(evidence),
        files=by_file(sources),
        **shared,
    )
    return {"report.html": report, "appendix.html": appendix}
