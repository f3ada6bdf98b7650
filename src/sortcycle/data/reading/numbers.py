"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Mapping
from math import isfinite, nan
from numbers import Real
from typing import Any

from sortcycle.data.reading.dates import looks_like_date
from sortcycle.data.reading.refusals import choose_from
from sortcycle.data.reading.spelling import LONGEST_VALUE, plain, unmarked
from sortcycle.errors import DataError

MISSING = re.compile(
    r"[.…]+|[-–—]+|:( ?[a-z@]{1,3})?|\.[a-z]|#?n[/.]?a\.?|<na>|na[nt]|null|none|n\.?d\.?|x|[(\[](na|[cdsxz])[)\]]",
    re.IGNORECASE,
)
DIGIT = re.compile(r"\d")
ORDINARY = re.compile(r"-?\d{1,30}(\.\d{1,30})?")
NUMBER = {
    mark: re.compile(rf"[+-]?(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+)([{mark}]\d*)?(e[+-]?\d+)?")
    for mark, group in ((".", ","), (",", "."))
}


def is_missing(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and bool(MISSING.fullmatch(cell)))


def _readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that makes it a number."""
    if len(text) > LONGEST_VALUE or not DIGIT.search(text):
        return {}
    text = unmarked(plain(text)).lower().replace("−", "-").replace("’", "'").strip("$€£ ")
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    exponent = 2 if text.endswith("%") else 0
    text = text.removesuffix("%").strip()
    readings = {}
    for mark, pattern in NUMBER.items():
        if pattern.fullmatch(text) and re.match(r"[+-]?[.,]?\d", text):
            value = float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(",", ".")) / 10**exponent
            if isfinite(value):
                readings[mark] = value
    return readings


def looks_like_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(ORDINARY.fullmatch(cell) or _readings(cell))
    return isinstance(cell, Real) and not isinstance(cell, bool) and isfinite(cell)


def is_text(cell: Any) -> bool:
    return not (is_missing(cell) or looks_like_number(cell) or looks_like_date(cell))


def is_marked(cell: Any) -> bool:
    """Whether a number carries a flag or a footnote mark."""
    return isinstance(cell, str) and looks_like_number(cell) and unmarked(plain(cell)) != plain(cell)


def _decimal_mark(readings: Mapping[str, dict[str, float]], cells: Mapping[str, Any], delimiter: str | None) -> str:
    """One mark for the whole column: the one that its cells prove, or else that its delimiter implies."""
    proof = {next(iter(options)): place for place, options in reversed(list(readings.items())) if len(options) == 1}
    if len(proof) == 2:
        point, comma = (f"{proof[mark]} ({cells[proof[mark]]})" for mark in ".,")
        raise DataError(f"{point} has a decimal point, but {comma} a decimal comma. Use one throughout.")
    if proof:
        return next(iter(proof))
    for place, options in readings.items():
        if options["."] != options[","]:
            mark = "," if "," in unmarked(plain(cells[place])) else "."
            if (mark == ",") == (delimiter == ";"):
                return mark
            either = f"{options['.']:g} or {options[',']:g}"
            raise DataError(f"{place}: {cells[place]} could be {either}. {choose_from('decimal', '.,')}")
    return "."


def parse_numbers(cells: Mapping[str, Any], decimal: str | None, delimiter: str | None) -> list[float]:
    """A column's values from its cells by place; NaN where missing."""
    present = {place: cell for place, cell in cells.items() if not is_missing(cell)}
    for place, cell in present.items():
        if not looks_like_number(cell):
            raise DataError(f"{place}: {str(cell)[:40]!r} is not a number. Correct it, or leave the cell empty.")
    readings = {place: _readings(cell) for place, cell in present.items() if isinstance(cell, str)}
    mark = decimal or _decimal_mark(readings, cells, delimiter)
    for place, options in readings.items():
        if mark not in options:
            raise DataError(f"{place}: {cells[place]} does not use the decimal mark '{mark}'. Check `decimal`.")
        present[place] = options[mark]
    return [float(present.get(place, nan)) for place in cells]
