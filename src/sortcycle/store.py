"""Parquet files that carry their format version and what produced them."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from sortcycle.errors import SortcycleError
from sortcycle.files import PathLike, replacing
from sortcycle.notes import notes_in

FORMAT_VERSION = 1
LARGEST_TO_HOLD = 4_000_000  # bytes; only a firm panel or an unusually long simulation or bootstrap is larger
BYTES_A_NUMBER = 8
IN_PIECES = "Read it in pieces, with pyarrow.parquet.ParquetFile(path).iter_batches()."


def _to_arrow(table: pd.DataFrame, provenance: Mapping[str, Any]) -> pa.Table:
    metadata = {"format_version": str(FORMAT_VERSION), "sortcycle": json.dumps(provenance, default=str)}
    return pa.Table.from_pandas(table, preserve_index=False, nthreads=1).replace_schema_metadata(metadata)


def write_result(path: PathLike, table: pd.DataFrame, provenance: Mapping[str, Any]) -> None:
    """`table.attrs` travels with the table: its notes and other facts about it as a whole."""
    with replacing(path) as partial:
        pq.write_table(_to_arrow(table, {**provenance, "details": table.attrs}), partial, write_page_checksum=True)


def write_pieces(
    path: PathLike, pieces: Iterator[pd.DataFrame], provenance: Callable[[], Mapping[str, Any]]
) -> list[str]:
    """A table too large to hold, one piece at a time. It takes the first piece's `attrs`, and returns its warnings."""
    first = next(pieces)
    record = {**provenance(), "details": first.attrs}
    schema = _to_arrow(first.head(1), record).schema
    with (
        replacing(path) as partial,
        pq.ParquetWriter(partial, schema, use_dictionary=False, write_page_checksum=True) as writer,
    ):
        for piece in chain([first], pieces):
            writer.write_table(_to_arrow(piece, record))
    return [str(note) for note in notes_in(first.attrs) if note.level == "warning"]


class Snapshot(os.PathLike[str]):
    """A stored file as it is now, whatever later happens to its path. The readers below take it in a path's place.

    A small file is read at once. Of a large one only the footer is, which holds its provenance and the range and size
    of each block of values. It is read on demand, if it still ends in that footer.
    """

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        with _reading(path), path.open("rb") as file:
            self.is_whole = os.fstat(file.fileno()).st_size <= LARGEST_TO_HOLD
            self.content = file.read() if self.is_whole else _footer(file)

    def __fspath__(self) -> str:
        return str(self.path)

    def checksum(self) -> str | None:
        """None for a large file."""
        return hashlib.sha256(self.content).hexdigest() if self.is_whole else None

    def open(self, with_values: bool) -> BinaryIO:
        if self.is_whole or not with_values:
            return BytesIO(self.content)
        with suppress(OSError):
            if _footer(file := self.path.open("rb")) == self.content:
                return file
            file.close()
        raise SortcycleError(
            f"{self.path} has been replaced or removed since this result was loaded, and was too large to be read "
            "then. Load the folder again. To keep a result while its folder changes, load a copy of that folder."
        )


def _footer(file: BinaryIO) -> bytes:
    """A Parquet file ends in its metadata, their length in four bytes, and four letters."""
    file.seek(-8, os.SEEK_END)
    file.seek(-8 - int.from_bytes(file.read(4), "little"), os.SEEK_END)
    return b"PAR1" + file.read()


@contextmanager
def _reading(path: PathLike) -> Iterator[None]:
    name = os.fspath(path)
    try:
        yield
    except SortcycleError:
        raise
    except IsADirectoryError:
        raise SortcycleError(
            f"{name} is a folder. Name one of its Parquet files, or open a whole scenario with sortcycle.load."
        ) from None
    except FileNotFoundError:
        raise SortcycleError(f"{name} does not exist. Run the workflow to make it.") from None
    except PermissionError:
        raise SortcycleError(f"{name} may not be read. Ask its owner for permission.") from None
    except MemoryError:
        raise SortcycleError(f"{name} does not fit in the memory that is free. {IN_PIECES}") from None
    except (OSError, KeyError, ValueError, pa.ArrowException):
        raise SortcycleError(
            f"{name} is damaged or was not written by sortcycle. Move it away and rerun the workflow."
        ) from None


@contextmanager
def _opened(path: PathLike, with_values: bool) -> Iterator[tuple[pq.ParquetFile, dict[str, Any]]]:
    with (
        _reading(path),
        path.open(with_values) if isinstance(path, Snapshot) else Path(path).expanduser().open("rb") as source,
    ):
        # Pre-buffering reads on another thread, which can abort the process if it outlives Python's file at exit.
        file = pq.ParquetFile(source, pre_buffer=False, page_checksum_verification=True)
        metadata = file.schema_arrow.metadata or {}
        if (version := int(metadata[b"format_version"])) > FORMAT_VERSION:
            raise SortcycleError(
                f"{os.fspath(path)} has format version {version}; this release reads up to {FORMAT_VERSION}. "
                "Upgrade sortcycle."
            )
        yield file, json.loads(metadata[b"sortcycle"])


def _memory() -> int:
    """In bytes: the machine's, or less in a container or under `ulimit -v`."""
    import psutil

    caps = [psutil.virtual_memory().total, *(psutil.Process().rlimit(psutil.RLIMIT_AS) if psutil.LINUX else ())]
    with suppress(OSError, ValueError):
        caps.append(int(Path("/sys/fs/cgroup/memory.max").read_text(encoding="ascii")))
    return min(cap for cap in caps if cap > 0)


def require_room(what: str, rows: int, columns: int, remedy: str) -> None:
    """For a table, and for the copy that building it takes. Beyond that the system may end Python without a word."""
    if (size := rows * columns * BYTES_A_NUMBER) > LARGEST_TO_HOLD and size > (memory := _memory()) / 2:
        raise SortcycleError(
            f"{what} has {rows:,} rows and would take {size / 1e9:,.1f} GB. The limit is half of the memory, "
            f"{memory / 2e9:,.1f} GB here. {remedy}"
        )


def read_result(path: PathLike) -> pd.DataFrame:
    """A result or download as a table. Its notes and other details are in the table's `attrs`."""
    with _opened(path, with_values=True) as (file, provenance):
        require_room(os.fspath(path), file.metadata.num_rows, file.metadata.num_columns, IN_PIECES)
        table = file.read(use_threads=False).to_pandas(use_threads=False)
    table.attrs = provenance.get("details", {})
    return table


def read_provenance(path: PathLike) -> dict[str, Any]:
    """What produced a result: its settings, the checksums of its inputs, and code and package versions."""
    with _opened(path, with_values=False) as (_, provenance):
        return provenance


def table_checksum(table: pd.DataFrame) -> str:
    """SHA-256 of the values alone, so that it ignores how and when they were stored."""
    return hashlib.sha256(table.to_csv(index=False, lineterminator="\n").encode()).hexdigest()
