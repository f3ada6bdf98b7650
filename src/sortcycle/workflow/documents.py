"""The report and the README of a run, for its jobs and for a deposit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import asdict

from sortcycle.locations import ROOT
from sortcycle.reporting.documents.readme import Deposit, replication_readme
from sortcycle.reporting.documents.report import report_pages
from sortcycle.reporting.sources import sources_of
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_result
from sortcycle.versions import joint_checksum
from sortcycle.workflow.aside import RESULTS
from sortcycle.workflow.receipts import Receipt
from sortcycle.workflow.run import Run


def rule_summaries() -> dict[str, str]:
    """Each rule's docstring, in the order of the workflow."""
    files = re.findall(r'^include: "(.*)"', (ROOT / "Snakefile").read_text(encoding="utf-8"), re.MULTILINE)
    text = "".join((ROOT / file).read_text(encoding="utf-8") for file in files)
    return dict(re.findall(r'^(?:use rule \w+ as|rule) (\w+)(?: with)?:\n +"""(.*)"""', text, re.MULTILINE))


def report_texts(run: Run, scenarios: Sequence[Scenario], withheld: Collection[str] = ()) -> dict[str, str]:
    """The report and its appendix, by their paths."""
    pages = report_pages(
        scenarios, read_result("results/evidence.parquet"), RESULTS, joint_checksum(run.code), withheld
    )
    return {f"results/{name}": text for name, text in pages.items()}


def readme_text(
    run: Run, scenarios: Sequence[Scenario], receipts: Sequence[Receipt], deposit: Deposit | None = None
) -> str:
    sources = sources_of(scenarios, read_result("results/evidence.parquet").attrs["sources"])
    plain, code = list(map(asdict, receipts)), joint_checksum(run.code)
    return replication_readme(scenarios, sources, plain, rule_summaries(), code, deposit)
