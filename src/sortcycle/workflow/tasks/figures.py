from sortcycle.reporting.figures.scenario import draw
from sortcycle.reporting.figures.style import save
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    for name in dict.fromkeys(path.stem for path in task.outputs):
        save(draw(task.scenario, name), (path for path in task.outputs if path.stem == name))
