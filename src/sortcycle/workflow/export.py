"""Every table of a run as CSV, Stata or Excel, with a codebook."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from sortcycle.reporting.exhibits import typeset_tables_of
from sortcycle.reporting.export import MOST_ROWS, export_table, with_labels
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.store import read_result
from sortcycle.workflow.job import Job


def _tables(job: Job, most_rows: int) -> Iterator[tuple[Path, pd.DataFrame]]:
    """Each with its path within results/."""
    for path in map(Path, job.inputs):
        if (rows := pq.read_metadata(path).num_rows) > most_rows:
            job.notice(f"{path} has {rows:,} rows, over the limit of {most_rows:,}, and is left out.")
        else:
            yield path.relative_to("results"), read_result(path)
    for r in job.scenarios:
        for name in typeset_tables_of(r.settings):
            yield Path(r.name, "tables", name), scenario_table(r, name).to_frame()


def export_all(job: Job) -> None:
    codebook, kind, entries = job.outputs[0], job.wildcards["format"], []
    measures = {r.name: r.settings.measures for r in job.scenarios}
    for name, frame in _tables(job, MOST_ROWS[kind]):
        table, labels = with_labels(name.stem, frame, measures.get(name.parts[0]))
        export_table(table, labels, path := codebook.parent / name.with_suffix(f".{kind}"))
        job.outputs.append(path)
        entries += [(path.relative_to(codebook.parent).as_posix(), *entry) for entry in labels.items()]
    headings = {"file": "File", "variable": "Variable", "label": "Its meaning"}
    export_table(pd.DataFrame(entries, columns=list(headings)), headings, codebook)
