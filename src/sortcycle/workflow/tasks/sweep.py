from sortcycle.files import write_text
from sortcycle.reporting.figures.style import save, styled
from sortcycle.reporting.figures.sweep import sweep_figure
from sortcycle.reporting.tables.sweep import sweep_summary, sweep_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.steps.sweep import gather_points
from sortcycle.store import read_result
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    points = gather_points(task.job.given, [read_result(path) for path in task.files[""]])
    task.write(points)
    write_text(task.outputs[1], sweep_summary(points))
    write_tables({"sweep": sweep_table(points)}, task.outputs[2:-2])
    with styled():
        save(sweep_figure(points), task.outputs[-2:])
