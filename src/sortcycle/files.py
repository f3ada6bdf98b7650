"""Atomic writes and checksums. Free of pandas, since Snakemake loads it on every call."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sortcycle.errors import SortcycleError

PathLike = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary path that takes the place of `path` only once it is completely written."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.partial")
    try:
        yield partial
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_for_user(path: PathLike | None, text: str) -> str:
    """The text, which also goes to a file if the user named one."""
    if path is not None:
        try:
            write_text(Path(path).expanduser(), text)
        except (OSError, ValueError) as error:
            cause = "it is a folder" if Path(path).is_dir() else getattr(error, "strerror", error)
            raise SortcycleError(f"{path} cannot be written: {cause}. Name another file.") from None
    return text


def file_checksum(path: PathLike) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(value: Any, length: int = 10) -> str:
    """A short name for plain data."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:length]
