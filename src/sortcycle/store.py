"""Parquet files that carry their format version and what produced them."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from sortcycle.errors import SortcycleError
from sortcycle.files import PathLike, replacing
from sortcycle.notes import notes_in

FORMAT_VERSION = 1


def _to_arrow(table: pd.DataFrame, provenance: Mapping[str, Any]) -> pa.Table:
    metadata = {"format_version": str(FORMAT_VERSION), "sortcycle": json.dumps(provenance, default=str)}
    return pa.Table.from_pandas(table, preserve_index=False, nthreads=1).replace_schema_metadata(metadata)


def write_result(path: PathLike, table: pd.DataFrame, provenance: Mapping[str, Any]) -> None:
    """`table.attrs` travels with the table: its notes and other facts about it as a whole."""
    with replacing(path) as partial:
        pq.write_table(_to_arrow(table, {**provenance, "details": table.attrs}), partial)


def write_pieces(
    path: PathLike, pieces: Iterator[pd.DataFrame], provenance: Callable[[], Mapping[str, Any]]
) -> list[str]:
    """A table too large to hold, one piece at a time. It takes the first piece's `attrs`, and returns its warnings."""
    first = next(pieces)
    record = {**provenance(), "details": first.attrs}
    schema = _to_arrow(first.head(1), record).schema
    with replacing(path) as partial, pq.ParquetWriter(partial, schema, use_dictionary=False) as writer:
        for piece in chain([first], pieces):
            writer.write_table(_to_arrow(piece, record))
    return [str(note) for note in notes_in(first.attrs) if note.level == "warning"]


def _open(path: PathLike) -> tuple[pq.ParquetFile, dict[str, Any]]:
    if Path(path).is_dir():
        raise SortcycleError(
            f"{path} is a folder. Name one of its Parquet files, or open a whole scenario with sortcycle.load."
        )
    try:
        file = pq.ParquetFile(path)
        metadata = file.schema_arrow.metadata or {}
        version, provenance = int(metadata[b"format_version"]), json.loads(metadata[b"sortcycle"])
    except FileNotFoundError:
        raise SortcycleError(f"{path} does not exist. Run the workflow to make it.") from None
    except (OSError, KeyError, ValueError):
        raise SortcycleError(
            f"{path} is damaged or was not written by sortcycle. Move it away and rerun the workflow."
        ) from None
    if version > FORMAT_VERSION:
        raise SortcycleError(
            f"{path} has format version {version}; this release reads up to {FORMAT_VERSION}. Upgrade sortcycle."
        )
    return file, provenance


def read_result(path: PathLike) -> pd.DataFrame:
    """A result or download as a table. Its notes and other details are in the table's `attrs`."""
    file, provenance = _open(path)
    table = file.read(use_threads=False).to_pandas(use_threads=False)
    table.attrs = provenance.get("details", {})
    return table


def read_provenance(path: PathLike) -> dict[str, Any]:
    """What produced a result: its settings, the checksums of its inputs, and code and package versions."""
    return _open(path)[1]


def table_checksum(table: pd.DataFrame) -> str:
    """SHA-256 of the values alone, so that it ignores how and when they were stored."""
    return hashlib.sha256(table.to_csv(index=False, lineterminator="\n").encode()).hexdigest()
