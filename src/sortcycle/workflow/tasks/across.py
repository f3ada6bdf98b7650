from sortcycle.reporting.catalogue import RUN_TABLES
from sortcycle.reporting.tables.comparison import comparison_table
from sortcycle.reporting.tables.replication import replication, replication_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.workflow.task import Task


def compare_with_paper(task: Task) -> None:
    numbers = replication(task.scenarios)
    task.write(numbers)
    tables = {
        "replication": replication_table(numbers),
        "scenarios": comparison_table({r.name: r for r in task.scenarios}, RUN_TABLES["scenarios"]),
    }
    write_tables(tables, task.outputs[1:])
