"""Stage 1: open a file of any supported format as sheets of cells."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from sortcycle.data.reading.opening.binary import parquet_sheet, stata_sheet, xls_sheets, xlsx_sheets
from sortcycle.data.reading.opening.sheets import MAX_MEGABYTES, Sheet
from sortcycle.data.reading.opening.text import text_sheet
from sortcycle.errors import DataError


def _guarded(load: Callable[..., Any], *arguments: Any) -> Any:
    """The format libraries raise errors of many kinds on damaged files."""
    try:
        return load(*arguments)
    except DataError:
        raise
    except Exception as error:
        raise DataError(f"it is damaged or not a CSV, Excel or Stata file ({error}). Save it again.") from None


def open_sheets(source: Path | str, encoding: str | None) -> dict[str, Callable[[], Sheet]]:
    """A loader for each sheet. The format is told from the content, and a `str` is the content of a text file."""
    if isinstance(source, str):
        return {"": partial(_guarded, text_sheet, source.encode(), None)}
    try:
        if (size := source.stat().st_size / 1e6) > MAX_MEGABYTES:
            raise DataError(f"it has {size:,.0f} MB, and the limit is {MAX_MEGABYTES} MB. Keep only what you need.")
        raw = source.read_bytes()
    except OSError as error:
        raise DataError(f"it cannot be opened ({error.strerror}). Check the path.") from None
    if not raw.strip():
        raise DataError("it is empty. Download or save it again.")
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        loaders = _guarded(xlsx_sheets if raw.startswith(b"PK") else xls_sheets, raw)
        return {name: partial(_guarded, load) for name, load in loaders.items()}
    if raw.startswith((b"PAR1", b"<stata_dta>")) or source.suffix.lower() == ".dta":
        return {"": partial(_guarded, parquet_sheet if raw.startswith(b"PAR1") else stata_sheet, raw)}
    return {"": partial(_guarded, text_sheet, raw, encoding)}
