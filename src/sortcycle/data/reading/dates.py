"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

from sortcycle.data.reading.refusals import choose_from
from sortcycle.data.reading.spelling import LONGEST_VALUE, key, plain, unmarked
from sortcycle.errors import DataError

# In order of preference.
DATE_NAMES = (
    *("observation_date", "date", "year", "time", "period", "time_period", "quarter", "month", "peak"),
    *("peak_month", "peak_quarter", "peak_date", "sasdate", "qdate", "mdate", "yr", "years", "dates"),
    *("datum", "jahr", "année", "annee", "año", "ano", "anno", "ref_date", "période_de_référence"),
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
ROMAN = ("i", "ii", "iii", "iv")
YEAR = r"(?P<year>1[7-9]\d\d|2[01]\d\d)"
NAME = rf"(?P<name>{'|'.join(MONTHS)})[a-z]*\.?"
DAY = r"(?P<day>\d\d?)(st|nd|rd|th|\.)?"
TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
REPEATED = re.compile(r" ?\[yr\w+\]$|(?<=\d) ?\(\d{4}q\d\)$|(?<=\d): [-\w]*\d{4}.*")  # World Bank, NBER, SDMX
SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"((x|y|yr|year|fy|cy)?[_ ]?){YEAR}([.,]0+|-?a1|y)?",
        rf"x?{YEAR}(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)\.?",
        rf"x?{YEAR}([-/]|[-:._ ]?m)(?P<month>\d\d?)",
        rf"{YEAR}(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)?",
        rf"(?P<month>\d\d?)[-/]{YEAR}",
        rf"x?{YEAR}[-:._/, (]{{0,3}}(q|t|qtr\.?|quarter) ?0?(?P<quarter>[1-4])\)?",
        rf"{YEAR}[-: ](?P<quarter>[1-4])q",
        rf"{YEAR}[-:. (]{{1,2}}(?P<roman>i|ii|iii|iv)\)?",
        rf"(q|t|qtr\.? ?|quarter )(?P<quarter>[1-4])[-/:_, ]{{0,2}}{YEAR}",
        rf"(?P<quarter>[1-4])(q|(st|nd|rd|th) (quarter|qtr\.?))[-/, ]{{0,2}}{YEAR}",
        rf"{YEAR}[-: ]?[hs]0?(?P<half>[12])",
        rf"({DAY}[- ]?)?{NAME}[-, ]*{YEAR}( ?\((i|ii|iii|iv)\))?",
        rf"([a-z]+day, )?{NAME} {DAY},? {YEAR}",
        rf"{YEAR}[-: ]?{NAME}",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{YEAR}",
    )
]
SPANS = [  # of months: Japan's, SDMX's two kinds of time range, and by name
    re.compile(pattern)
    for pattern in (
        rf"{YEAR}[/ ] ?(?P<first>\d\d?)- ?(?P<last>\d\d?)\.?",
        rf"{YEAR}-(?P<first>\d\d)-01(t[0:.z]+)?/p(?P<count>\d\d?)(?P<unit>[ym])",
        rf"{YEAR}-(?P<first>\d\d)-01(t[0:.z]+)?/(?P=year)-(?P<last>\d\d)-(2[89]|3[01])",
        rf"{YEAR} (?P<first>[a-z]{{3}})[a-z]*\.? ?- ?(?P<last>[a-z]{{3}})[a-z]*\.?",
        rf"(?P<first>[a-z]{{3}})[a-z]*\.? ?- ?(?P<last>[a-z]{{3}})[a-z]*\.?,? {YEAR}",
    )
]
SPAN_ALONE = re.compile(r"(1- ?3|4- ?6|7- ?9|10- ?12)\.")  # below one that has the year
TWO_DIGIT_YEAR = re.compile(rf"(\d\d?[-/.]\d\d?[-/.]|(\d\d?[- ])?{NAME}[- ])\d\d|q[1-4][- ]\d\d|\d\d ?q[1-4]")
FRACTION = re.compile(r"-?\d*[.,]0*[1-9]\d*")
PART = re.compile(
    r"(q|t|qtr|quarter)_?0?[1-4]|[1-4](q|(st|nd|rd|th)_(quarter|qtr))|i|ii|iii|iv|m(0?[1-9]|1[0-2])|[hs]0?[12]"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?"
)
WHOLE_YEAR = re.compile(r"m13|q05|a|a01|y|year|total|mean|avg|average|ann(ual)?(_av\w*)?")
NUMBERED = re.compile(r"(1[7-9]\d\d|20\d\d)(?:([.,:])(\d\d?\d*))?")
GROUPED_YEAR = re.compile(r"(1\W[7-9]|2\W[01])\d\d")  # 1,978, as a spreadsheet formats a number
SPREADSHEET_EPOCH = date(1899, 12, 30)
LAST_STATA_DAY = 27_000  # in 2033 by Stata's and SAS's count, and in 1973 by a spreadsheet's


class Period(NamedTuple):
    start: date
    months: int  # its length; 0 for a day

    @property
    def month(self) -> int:
        """Months since the year 0."""
        return 12 * self.start.year + self.start.month - 1


def is_date_name(cell: Any) -> bool:
    return isinstance(cell, str) and not cell[-1].isdigit() and key(cell) in DATE_NAMES


def _text(cell: Any) -> str:
    if isinstance(cell, date):
        return f"{cell.year}-{cell.month}-{cell.day}"
    if isinstance(cell, Real) and float(cell).is_integer():
        return str(int(float(cell)))
    return TIME.sub("", plain(str(cell)[: LONGEST_VALUE + 1]).lower().replace("–", "-"))


def _month_number(text: str) -> int:
    return int(text) if text.isdigit() else MONTHS.index(text) + 1 if text in MONTHS else -12


def _span(text: str) -> dict[str, str] | None:
    """Only a span that is a calendar year, or one of its halves, quarters or months."""
    if not (match := next(filter(None, (span.fullmatch(text) for span in SPANS)), None)):
        return None
    found = match.groupdict()
    before = _month_number(found["first"]) - 1
    if "count" in found:
        months = int(found["count"]) * {"y": 12, "m": 1}[found["unit"]]
    else:
        months = _month_number(found["last"]) - before
    if months not in (1, 3, 6, 12) or before not in range(0, 12, months):
        return None
    part = {1: "month", 3: "quarter", 6: "half"}.get(months)
    return {"year": found["year"]} | ({part: str(before // months + 1)} if part else {})


def _match(text: str) -> dict[str, str] | None:
    match = next(filter(None, (spelling.fullmatch(text) for spelling in SPELLINGS)), None)
    return {name: value for name, value in match.groupdict().items() if value} if match else None


@lru_cache(maxsize=4096, typed=True)
def _parts(cell: Any) -> dict[str, str] | None:
    if FRACTION.fullmatch(str(cell)[:LONGEST_VALUE]):  # the commonest cell of all
        return None
    text = _text(cell)
    if re.fullmatch(r"[1-7]\d{4}", text):
        day = SPREADSHEET_EPOCH + timedelta(int(text))
        return {"year": str(day.year), "month": str(day.month), "day": str(day.day), "serial": text}
    if TWO_DIGIT_YEAR.fullmatch(text):
        return {}
    if not re.search(r"(?<!\d)[12]\d{3}", text):
        return None
    return _match(text) or _match(unmarked(REPEATED.sub("", text))) or _match(text.rstrip("*†‡ ")) or _span(text)


def looks_like_date(cell: Any) -> bool:
    return cell is not None and _parts(cell) is not None


def year_of(cell: Any) -> int | None:
    """The year of a date that spells it out."""
    parts = _parts(cell)
    return int(parts["year"]) if parts and "serial" not in parts else None


def as_year(cell: Any) -> int | None:
    """The year, if the cell holds a year and nothing else."""
    parts = _parts(cell)
    return int(parts["year"]) if parts and len(parts) == 1 else None


def is_part(cell: Any) -> bool:
    """Whether a cell names a part of a year, such as Q1 or March."""
    return isinstance(cell, str) and bool(PART.fullmatch(key(cell)) or SPAN_ALONE.fullmatch(cell))


def is_whole_year(cell: Any) -> bool:
    return isinstance(cell, str) and bool(WHOLE_YEAR.fullmatch(key(cell)))


def part_number(cell: Any) -> int | None:
    match = re.fullmatch(r"(\d\d?)(_0)?", key(cell))
    return int(match[1]) if match else None


def joined(year: int, part: Any, letter: str | None = None) -> str:
    if part is None or is_whole_year(part):
        return str(year)
    if SPAN_ALONE.fullmatch(str(part)):
        return f"{year}/{part}"
    if letter and (number := part_number(part)) is not None:
        return f"{year}{letter}{number}"
    if quarter := re.fullmatch(r"([1-4])(q|\w\w_q\w+)", key(part)):
        return f"{year}Q{quarter[1]}"
    return f"{year} {key(part).replace('_', ' ')}"


def is_numbered_period(cell: Any) -> bool:
    """Such as 1978:1, 1978.25 or 1,978, which only the whole column can settle."""
    return bool(NUMBERED.fullmatch(str(cell)) or GROUPED_YEAR.fullmatch(str(cell)))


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
    raise DataError(
        f"{place}: {cells[place]} could be day first or month first. {choose_from('day_first', [True, False])}"
    )


def _period(parts: dict[str, str], day_first: bool) -> Period:
    month, day = int(parts.get("month", 1)), int(parts.get("day", 1))
    months = 0 if "day" in parts or "first" in parts else 1 if "month" in parts or "name" in parts else 12
    if "quarter" in parts or "roman" in parts:
        month, months = 3 * (int(parts["quarter"]) if "quarter" in parts else ROMAN.index(parts["roman"]) + 1) - 2, 3
    if "half" in parts:
        month, months = 6 * int(parts["half"]) - 5, 6
    if "name" in parts:
        month = MONTHS.index(parts["name"]) + 1
    if "first" in parts:
        day, month = (int(parts["first"]), int(parts["second"]))[:: 1 if day_first else -1]
    return Period(date(int(parts["year"]), month, day), months)


def not_a_date(place: str, cell: Any) -> DataError:
    if cell is None:
        return DataError(f"{place} has a value but no date. Add the date, or remove the row.")
    if looks_like_date(cell):
        return DataError(f"{place}: {cell} has a two-digit year. Save the dates with four digits.")
    return DataError(f"{place}: {str(cell)[:40]!r} is not a date. Write 1978, 1978Q1 or 1978-01-01, or remove the row.")


def parse_periods(cells: Mapping[str, Any], day_first: bool | None) -> list[Period]:
    """A column's periods from its cells by place."""
    parts = {place: _parts(cell) or {} for place, cell in cells.items()}
    if place := next((place for place, found in parts.items() if not found), None):
        raise not_a_date(place, cells[place])
    serials = {place: int(p["serial"]) for place, p in parts.items() if "serial" in p}
    if any(parts[place]["day"] != "1" for place in serials) and max(serials.values()) < LAST_STATA_DAY:
        cause = "{}: {} could count days from 1900, as Excel does, from 1960, as Stata does, or from 1970."
        remedy = "Save the dates as dates, or name a column of years with `date_column`."
        raise DataError(f"{cause.format(*next(iter(serials.items())))} {remedy}")
    day_first = _is_day_first(parts, cells) if day_first is None else day_first
    periods = []
    for place, found in parts.items():
        try:
            periods.append(_period(found, day_first))
        except ValueError:
            raise DataError(f"{place}: {cells[place]} is not a day of the calendar. Correct it.") from None
    return periods
