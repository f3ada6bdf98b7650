import pandas as pd

from sortcycle.reporting.tables.comparison import scenarios_table
from sortcycle.reporting.tables.replication import replication_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.workflow.task import Task


def compare_with_paper(task: Task) -> None:
    run = task.scenarios
    task.write(pd.concat([r["replication"] for r in run], ignore_index=True))
    write_tables({"replication": replication_table(run), "scenarios": scenarios_table(run)}, task.outputs[1:])
