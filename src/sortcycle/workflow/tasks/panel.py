from sortcycle.steps.simulate import simulate_panel
from sortcycle.store import write_pieces
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    pieces = simulate_panel(task.scenario)
    write_pieces(task.outputs[0], pieces, task.provenance())
