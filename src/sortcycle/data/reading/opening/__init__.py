"""Stage 1: open a file of any supported format as sheets of cells."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from sortcycle.data.reading.opening.binary import parquet_sheet, stata_sheet, xls_sheets, xlsx_sheets
from sortcycle.data.reading.opening.sheets import MAX_MEGABYTES, Sheet
from sortcycle.data.reading.opening.text import text_sheet
from sortcycle.errors import DataError


def _guarded(load: Callable[[], Any]) -> Any:
    """The format libraries raise errors of many kinds on damaged files."""
    try:
        return load()
    except DataError:
        raise
    except Exception as error:
        raise DataError(
            f"it is damaged or not a CSV, Excel or Stata file ({error}). Download or save it again."
        ) from None


def open_sheets(path: Path | str, encoding: str | None) -> dict[str, Callable[[], Sheet]]:
    """A loader for each sheet. The format is told from the content, and a `str` is the content of a text file."""
    if isinstance(path, str):
        return {"": partial(_guarded, partial(text_sheet, path.encode(), None))}
    try:
        if (megabytes := path.stat().st_size / 1e6) > MAX_MEGABYTES:
            raise DataError(
                f"it has {megabytes:,.0f} MB, and the limit is {MAX_MEGABYTES} MB. Keep only the series you need."
            )
        raw = path.read_bytes()
    except OSError as error:
        raise DataError(f"it cannot be opened ({error.strerror}). Check the path.") from None
    if not raw.strip():
        raise DataError("it is empty. Download or save it again.")
    loaders: dict[str, Callable[[], Sheet]]
    if raw.startswith(b"PK\x03\x04"):
        loaders = _guarded(partial(xlsx_sheets, raw))
    elif raw.startswith(b"\xd0\xcf\x11\xe0"):
        loaders = _guarded(partial(xls_sheets, raw))
    elif raw.startswith(b"PAR1"):
        loaders = {"": partial(parquet_sheet, raw)}
    elif raw.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta":
        loaders = {"": partial(stata_sheet, raw)}
    else:
        loaders = {"": partial(text_sheet, raw, encoding)}
    return {name: partial(_guarded, load) for name, load in loaders.items()}
