from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    write_tables({name: scenario_table(task.scenario, name) for name in TABLES}, task.outputs, task.scenario.name)
