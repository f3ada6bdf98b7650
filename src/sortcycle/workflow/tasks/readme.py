from collections.abc import Iterable

from sortcycle.files import write_text
from sortcycle.reporting.catalogue import read_captions
from sortcycle.reporting.documents.readme import Deposit, replication_readme
from sortcycle.reporting.sources import sources_of
from sortcycle.store import read_result
from sortcycle.versions import joint_checksum
from sortcycle.workflow.jobs import Job
from sortcycle.workflow.receipts import read_receipt
from sortcycle.workflow.rules import RULES
from sortcycle.workflow.task import Task


def readme_text(task: Task, jobs: Iterable[Job], deposit: Deposit | None = None) -> str:
    sources = sources_of(task.scenarios, read_result("results/evidence.parquet").attrs["sources"])
    receipts = [receipt for job in jobs if (receipt := read_receipt(job))]
    rules, captions = {name: rule.summary for name, rule in RULES.items()}, read_captions(task.files["caption"])
    return replication_readme(
        task.scenarios, sources, receipts, rules, captions, joint_checksum(task.run.code), deposit
    )


def run(task: Task) -> None:
    write_text(task.outputs[0], readme_text(task, task.job.with_ancestors()[1:]))
