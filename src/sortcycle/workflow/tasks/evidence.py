from sortcycle.reporting.figures.evidence import evidence_figure
from sortcycle.reporting.figures.style import save, styled
from sortcycle.reporting.tables.evidence import evidence_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.steps.evidence import build_evidence
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    task.write(evidence := build_evidence(task.scenarios))
    write_tables({"evidence": evidence_table(evidence)}, task.outputs[1:-2])
    with styled():
        save(evidence_figure(evidence), task.outputs[-2:])
