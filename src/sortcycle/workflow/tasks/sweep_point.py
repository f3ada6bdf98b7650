from sortcycle.steps.sweep import estimate_point
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    task.scenario.computes = True  # a point is one job, from its series to its errors
    task.write(estimate_point(task.scenario))
