"""Dates as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date, timedelta
from numbers import Real
from typing import Any

from sortcycle.errors import DataError

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
YEAR = r"(?P<year>1[7-9]\d\d|2[01]\d\d)"
NAME = rf"(?P<name>{'|'.join(MONTHS)})[a-z]*\.?"
DAY = r"(?P<day>\d\d?)(st|nd|rd|th|\.)?"
TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{YEAR}([.,]0+)?",
        rf"{YEAR}(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)\.?",
        rf"{YEAR}([-/]|[-: ]?m)(?P<month>\d\d?)",
        rf"{YEAR}(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)?",
        rf"(?P<month>\d\d?)[-/]{YEAR}",
        rf"{YEAR}[-: ]?q(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4])[-/ ]?{YEAR}",
        rf"({DAY}[- ]?)?{NAME}[-, ]*{YEAR}",
        rf"([a-z]+day, )?{NAME} {DAY},? {YEAR}",
        rf"{YEAR}[- ]{NAME}",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{YEAR}",
    )
]
TWO_DIGIT_YEAR = re.compile(rf"(\d\d?[-/.]\d\d?[-/.]|(\d\d?[- ])?{NAME}[- ])\d\d")
SPREADSHEET_EPOCH = date(1899, 12, 30)


def _text(cell: Any) -> str:
    if isinstance(cell, date):
        return f"{cell.year}-{cell.month}-{cell.day}"
    if isinstance(cell, Real) and float(cell).is_integer():
        return str(int(float(cell)))
    return TIME.sub("", unicodedata.normalize("NFKC", str(cell)).lower().replace("–", "-"))


def _parts(cell: Any) -> dict[str, str] | None:
    text = _text(cell)
    if re.fullmatch(r"[1-7]\d{4}", text):  # a spreadsheet's day number
        text = _text(SPREADSHEET_EPOCH + timedelta(int(text)))
    match = next(filter(None, (spelling.fullmatch(text) for spelling in SPELLINGS)), None)
    return {name: value for name, value in match.groupdict().items() if value} if match else None


def as_year(cell: Any) -> int | None:
    """The year, if the cell holds a year and nothing else."""
    match = SPELLINGS[0].fullmatch(_text(cell))
    return int(match["year"]) if match else None


def looks_like_date(cell: Any) -> bool:
    return cell is not None and bool(_parts(cell) or TWO_DIGIT_YEAR.fullmatch(_text(cell)))


def _is_day_first(parts: Mapping[str, dict[str, str]], cells: Mapping[str, Any]) -> bool:
    """Settle 01/02/2024 from the whole column."""
    pairs = {place: (int(p["first"]), int(p["second"])) for place, p in parts.items() if "first" in p}
    firsts, seconds = ({pair[i] for pair in pairs.values()} for i in (0, 1))
    if all(first == second for first, second in pairs.values()) or max(firsts) > 12:
        return True
    if max(seconds) > 12:
        return False
    if (firsts == {1}) != (seconds == {1}) and len(firsts | seconds) > 1:  # periods are dated by their first day
        return firsts == {1}
    place = next(place for place, (first, second) in pairs.items() if first != second)
    raise DataError(f"{place}: {cells[place]} could be day first or month first. Set `day_first`.")


def _date(parts: dict[str, str], day_first: bool) -> date:
    month, day = int(parts.get("month", 1)), int(parts.get("day", 1))
    if "quarter" in parts:
        month = 3 * int(parts["quarter"]) - 2
    if "name" in parts:
        month = MONTHS.index(parts["name"]) + 1
    if "first" in parts:
        day, month = (int(parts["first"]), int(parts["second"]))[:: 1 if day_first else -1]
    return date(int(parts["year"]), month, day)


def parse_dates(cells: Mapping[str, Any], day_first: bool | None) -> list[date]:
    """A column's dates from its cells by place. A year or quarter becomes its first day."""
    parts = {}
    for place, cell in cells.items():
        if found := _parts(cell):
            parts[place] = found
        elif cell is None:
            raise DataError(f"{place} has a value but no date. Add the date, or remove the row.")
        elif looks_like_date(cell):
            raise DataError(f"{place}: {cell} has a two-digit year. Save the dates with four digits.")
        else:
            raise DataError(
                f"{place}: {str(cell)[:40]!r} is not a date. Write 1978, 1978Q1 or 1978-01-01, or remove the row."
            )
    day_first = _is_day_first(parts, cells) if day_first is None else day_first
    dates = []
    for place, found in parts.items():
        try:
            dates.append(_date(found, day_first))
        except ValueError:
            raise DataError(f"{place}: {cells[place]} is not a day of the calendar. Correct it.") from None
    return dates
