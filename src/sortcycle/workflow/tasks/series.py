from sortcycle.data.series import prepare_series
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    task.write(prepare_series(task.job.given, task.files["source"][0]))
