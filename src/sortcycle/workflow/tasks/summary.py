from sortcycle.files import write_text
from sortcycle.reporting.documents.summary import run_summary
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    write_text(task.outputs[0], run_summary(task.scenarios, task.job.given))
