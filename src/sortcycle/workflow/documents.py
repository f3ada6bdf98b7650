"""The report and the README of a run, for its jobs and for a deposit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import asdict
from pathlib import Path

from sortcycle.locations import ROOT
from sortcycle.reporting.documents.page import report_page
from sortcycle.reporting.documents.readme import Deposit, replication_readme
from sortcycle.reporting.sources import sources_of
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_result
from sortcycle.versions import joint_checksum
from sortcycle.workflow.receipts import Receipt
from sortcycle.workflow.run import Run


def rule_summaries() -> dict[str, str]:
    """Each rule's docstring, in the order of the workflow."""
    files = re.findall(r'^include: "(.*)"', (ROOT / "Snakefile").read_text(encoding="utf-8"), re.MULTILINE)
    text = "".join((ROOT / file).read_text(encoding="utf-8") for file in files)
    return dict(re.findall(r'^(?:use rule \w+ as|rule) (\w+)(?: with)?:\n +"""(.*)"""', text, re.MULTILINE))


def report_text(run: Run, scenarios: Sequence[Scenario], withheld: Collection[str] = ()) -> str:
    evidence, picture = read_result("results/evidence.parquet"), Path("results/figures/evidence.png")
    return report_page(scenarios, evidence, picture, joint_checksum(run.code), withheld)


def readme_text(
    run: Run, scenarios: Sequence[Scenario], receipts: Sequence[Receipt], deposit: Deposit | None = None
) -> str:
    sources = sources_of(scenarios, read_result("results/evidence.parquet").attrs["sources"])
    plain, code = list(map(asdict, receipts)), joint_checksum(run.code)
    return replication_readme(scenarios, sources, plain, rule_summaries(), code, deposit)
