from pathlib import Path

from sortcycle.reporting.history import keep, write_settings
from sortcycle.reporting.revision import write_revision
from sortcycle.workflow.task import Task


def keep_history(task: Task) -> None:
    settings, summary = task.outputs
    write_settings(task.scenario, settings)
    old, new = keep(task.scenario, Path("results/history"))
    task.outputs += write_revision(old, new, summary.parent, task.provenance)


def compare_scenarios(task: Task) -> None:
    old, new = task.scenarios[0], task.scenarios[-1]
    task.outputs += write_revision(old, new, task.outputs[0], task.provenance, between_scenarios=True)
