"""Stage 1: open a file of any supported format as sheets of cells."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from sortcycle.data.reading.opening.archives import ZIP, is_archive, unpack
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


def _sheets(raw: bytes, name: str, encoding: str | None) -> dict[str, Callable[[], Sheet]]:
    if not raw.strip():
        raise DataError("it is empty. Download or save it again.")
    if _guarded(is_archive, raw):
        raise DataError("it holds another archive. Unpack it, and give the table itself.")
    if raw.startswith((ZIP, b"\xd0\xcf\x11\xe0")):
        loaders = _guarded(xlsx_sheets if raw.startswith(ZIP) else xls_sheets, raw)
        return {sheet: partial(_guarded, load) for sheet, load in loaders.items()}
    if raw.startswith((b"PAR1", b"<stata_dta>")) or name.lower().endswith(".dta"):
        return {"": partial(_guarded, parquet_sheet if raw.startswith(b"PAR1") else stata_sheet, raw)}
    return {"": partial(_guarded, text_sheet, raw, encoding)}


def open_sheets(source: Path | str, encoding: str | None) -> dict[str, Callable[[], Sheet]]:
    """A loader for each sheet. The format is told from the content, and a `str` is the content of a text file.

    The files of an archive that holds several count as its sheets.
    """
    if isinstance(source, str):
        return {"": partial(_guarded, text_sheet, source.encode(), None)}
    try:
        if (size := source.stat().st_size / 1e6) > MAX_MEGABYTES:
            raise DataError(f"it has {size:,.0f} MB, and the limit is {MAX_MEGABYTES} MB. Keep only what you need.")
        raw = source.read_bytes()
    except OSError as error:
        raise DataError(f"it cannot be opened ({error.strerror}). Check the path.") from None
    files = _guarded(unpack, raw, source.name) if _guarded(is_archive, raw) else {source.name: raw}
    return {
        f"{name}/{sheet}".rstrip("/") if len(files) > 1 else sheet: load
        for name, content in files.items()
        if content.strip() or len(files) == 1
        for sheet, load in _sheets(content, name, encoding).items()
    }
