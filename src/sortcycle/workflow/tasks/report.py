from pathlib import Path

from sortcycle.files import write_text
from sortcycle.reporting.catalogue import read_captions
from sortcycle.reporting.documents.page import report_page
from sortcycle.store import read_result
from sortcycle.versions import joint_checksum
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    evidence, picture = read_result("results/evidence.parquet"), Path("results/figures/evidence.png")
    captions, code = read_captions(task.files["caption"]), joint_checksum(task.run.code)
    write_text(task.outputs[0], report_page(task.scenarios, evidence, picture, captions, code))
