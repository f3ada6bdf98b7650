"""The rows around the data: notes, codes and summaries."""

import re
from typing import Any

from sortcycle.data.reading.dates import looks_like_date
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.sheets import Row
from sortcycle.data.reading.spelling import LONGEST_NAME, plain, words
from sortcycle.data.reading.split_periods import is_part

CONTINUED = re.compile(r".*\b(continued|cont'd|page \d+)\b|[-=_, ]+$", re.IGNORECASE)
NOTE = re.compile(
    r"[*†‡]|#.*\d|#( \S+){4}|#\W*$|(\S+ ){4}.*\.$|\d{3}0s$"
    r"|\W*(notes?|nb|sources?|see|(series )?break|revis|provisional|preliminary"
    r"|(projections?|forecasts?|estimates?)\W*$)",
    re.IGNORECASE,
)
SUMMARY = re.compile(
    r"\b(mean|average|avg|total|sum|median|min(imum)?|max(imum)?|std|sd|standard|variance|count|obs\w*|since|past"
    r"|last|change|growth|annual|sample|memo)\b|^\d{4}( q?\d\d?)? (to )?\d{4}( q?\d\d?)?$|^\d{3}0s$"
)


def has_only_text(row: Row) -> bool:
    return any(map(is_text, row.cells)) and not any(looks_like_number(c) or looks_like_date(c) for c in row.cells)


def is_note(row: Row) -> bool:
    """A remark that may stand inside a table. A few words alone may be the heading of another."""
    text = plain(row.text()[:LONGEST_NAME])
    return bool(NOTE.match(text) or CONTINUED.match(text))


def is_summary(label: Any, outside: bool) -> bool:
    """Whether the text in the place of a date marks a summary or a code, and not a mistyped date.

    Before the first date and after the last (`outside`), any words do.
    """
    if not isinstance(label, str) or is_part(label):
        return False
    text = words(label)
    return bool(SUMMARY.search(text)) or (outside and bool(text) and not re.search(r"\d\S*\d|^\d", text))
