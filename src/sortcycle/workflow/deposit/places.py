"""Where the user's files go in a deposit, and how its contents come to name no path on the author's machine."""

import html
import json
import re
from collections.abc import Iterable, Mapping
from itertools import chain, count
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from sortcycle.own_code import beside, read_sources

TAKEN = ("code", "results", ".venv")  # folders that a deposit needs for itself
PATH = re.compile(r"(?:/|~/|\.\./)[^\n]*\.\w+(?::\w+)?")  # a whole value that names a file, or a function in one


def _is_outside(file: str) -> bool:
    path = Path(file).expanduser()
    return path.is_absolute() or ".." in path.parts or path.parts[0] in TAKEN


class Places:
    """A file within the directory keeps its path. Any other gets one under data/own/.

    A file of `code` takes along the modules beside it that it imports.
    """

    def __init__(self, files: Iterable[str], code: Iterable[str] = ()) -> None:
        together: dict[str, dict[str, str]] = {}  # by folder: each file, with its path from there
        for file in code:
            together.setdefault(beside(file, ""), {}).update({beside(file, name): name for name in read_sources(file)})
        groups = [*({file: Path(file).name} for file in files), *together.values()]
        self.of = {file: file for group in groups if not any(map(_is_outside, group)) for file in group}
        for group in groups:
            if not group.keys() <= self.of.keys():
                taken = set(map(Path, self.of.values()))
                folders = chain(["data/own"], (f"data/own/{number}" for number in count(2)))
                folder = next(at for at in folders if taken.isdisjoint(Path(at, name) for name in group.values()))
                self.of |= {file: f"{folder}/{name}" for file, name in group.items()}
        self.moved = {old: new for old, new in self.of.items() if old != new}
        self.checksums: dict[str, str] = {}  # of the files that were rewritten, which later ones record

    def in_text(self, text: str) -> str:
        for old in sorted(self.moved, key=len, reverse=True):
            text = text.replace(old, self.moved[old]).replace(html.escape(old), html.escape(self.moved[old]))
        return text

    def in_values(self, value: Any) -> Any:
        """A file that is not in the deposit, such as one of an unused scenario, keeps its bare name."""
        if isinstance(value, Mapping):
            return {self.in_values(key): self.in_values(part) for key, part in value.items()}
        if isinstance(value, list):
            return list(map(self.in_values, value))
        if not isinstance(value, str):
            return value
        text = self.checksums.get(value) or self.in_text(value)
        return Path(text).name if PATH.fullmatch(text) else text

    def in_table(self, source: Path, target: Path) -> Path:
        """The source if it names no such path, and otherwise the target: a copy that does not."""
        file = pq.ParquetFile(source)
        record = json.loads((metadata := file.schema_arrow.metadata)[b"sortcycle"])
        if (cleaned := self.in_values(record)) == record:
            return source
        schema = file.schema_arrow.with_metadata(metadata | {b"sortcycle": json.dumps(cleaned)})
        target.parent.mkdir(parents=True, exist_ok=True)
        with pq.ParquetWriter(target, schema) as writer:
            for batch in file.iter_batches():
                writer.write_batch(pa.record_batch(list(map(self._in_column, batch.columns)), schema=schema))
        return target

    def _in_column(self, column: pa.Array) -> pa.Array:
        if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
            return pa.array([text and self.in_text(text) for text in column.to_pylist()], column.type)
        return column
