import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.codebook import label_of
from sortcycle.reporting.export import MOST_ROWS, export_table
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.store import read_result
from sortcycle.workflow.logs import NOTICE
from sortcycle.workflow.task import Task


def _tables(task: Task, most_rows: int) -> Iterator[tuple[Path, pd.DataFrame, bool]]:
    """Each table with its path within results/, and whether its headings are already in words."""
    for path in (Path(name) for name in task.job.input_paths if name.endswith(".parquet")):
        if (rows := pq.read_metadata(path).num_rows) > most_rows:
            print(
                f"{NOTICE}{path} has {rows:,} rows, over the limit of {most_rows:,}, and is left out.", file=sys.stderr
            )
        else:
            yield path.relative_to("results"), read_result(path), False
    for r in task.scenarios:
        for name in TABLES:
            yield Path(r.name, "tables", name), scenario_table(r, name).to_frame(), True


def run(task: Task) -> None:
    codebook, kind, entries = task.outputs[0], task.job.wildcards["format"], []
    for name, table, in_words in _tables(task, MOST_ROWS[kind]):
        labels = {column: column if in_words else label_of(name.stem, column) for column in table}
        export_table(table, labels, path := codebook.parent / name.with_suffix(f".{kind}"))
        task.outputs.append(path)
        entries += [(path.relative_to(codebook.parent).as_posix(), *entry) for entry in labels.items()]
    headings = {"file": "File", "variable": "Variable", "label": "Its meaning"}
    export_table(pd.DataFrame(entries, columns=list(headings)), headings, codebook)
