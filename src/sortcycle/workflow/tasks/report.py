from sortcycle.files import write_text
from sortcycle.workflow.task import Task


def write_report(task: Task) -> None:
    write_text(task.outputs[0], "")
