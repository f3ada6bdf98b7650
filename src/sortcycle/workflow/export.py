"""Every table of a run as CSV, Stata or Excel, with a codebook."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.codebook import label_of
from sortcycle.reporting.export import MOST_ROWS, export_table
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.store import read_result
from sortcycle.workflow.job import Job


def _tables(job: Job, most_rows: int) -> Iterator[tuple[Path, pd.DataFrame, bool]]:
    """Each table with its path within results/, and whether its headings are already in words."""
    for path in (Path(name) for name in job.inputs if name.endswith(".parquet")):
        if (rows := pq.read_metadata(path).num_rows) > most_rows:
            job.notice(f"{path} has {rows:,} rows, over the limit of {most_rows:,}, and is left out.")
        else:
            yield path.relative_to("results"), read_result(path), False
    for r in job.scenarios:
        for name in TABLES:
            yield Path(r.name, "tables", name), scenario_table(r, name).to_frame(), True


def export_all(job: Job) -> None:
    codebook, kind, entries = job.outputs[0], job.wildcards["format"], []
    for name, table, in_words in _tables(job, MOST_ROWS[kind]):
        labels = {column: column if in_words else label_of(name.stem, column) for column in table}
        export_table(table, labels, path := codebook.parent / name.with_suffix(f".{kind}"))
        job.outputs.append(path)
        entries += [(path.relative_to(codebook.parent).as_posix(), *entry) for entry in labels.items()]
    headings = {"file": "File", "variable": "Variable", "label": "Its meaning"}
    export_table(pd.DataFrame(entries, columns=list(headings)), headings, codebook)
