"""Countries by their ISO 3166 codes and names."""

import csv
import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from sortcycle.errors import suggest
from sortcycle.locations import BUNDLED_DATA

UNITED_STATES = "USA"
STYLE = re.compile(r", (the|(\w+ )?(republic|kingdom|state) of( the)?)$", re.IGNORECASE)  # as in the IMF's names
FOOTNOTE = re.compile(r"(\[\w{1,2}\]|\(\w\)| \d/|[⁰¹²³⁴-⁹ᵃ-ᵛ]+)$")
CURRENCY = re.compile(r" ?(dollar|\$)", re.IGNORECASE)
LONGEST_NAME = 5  # words


class Country(NamedTuple):
    code: str
    name: str
    spellings: tuple[str, ...]  # the code, the name, then any others


def _plain(text: str) -> str:
    """Without letter case, accents, spacing and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text))).casefold()


@cache
def _by_spelling() -> dict[str, Country]:
    _, *rows = csv.reader((BUNDLED_DATA / "countries.csv").read_text(encoding="utf-8").splitlines())
    countries = (
        Country(code, name, (code, name, alpha_2, *filter(None, others.split(";"))))
        for code, alpha_2, name, others in rows
    )
    return {_plain(spelling): country for country in countries for spelling in country.spellings}


def find_country(text: str) -> Country | None:
    """By any code or name in data/countries.csv, or by both, as SDMX writes them: 'DEU: Germany'."""
    known = _by_spelling()
    if country := known.get(_plain(text)) or known.get(_plain(STYLE.sub("", text))):
        return country
    code, colon, name = text.partition(":")
    return (known.get(_plain(name)) or known.get(_plain(code))) if colon else None


def country_in(cell: Any) -> str | None:
    """The code of the country that a cell of a file names, perhaps with a footnote mark."""
    found = isinstance(cell, str) and find_country(FOOTNOTE.sub("", cell[:100]))
    return found.code if found else None


def countries_named(text: str) -> dict[str, str]:
    """The code of each country that a title names in full, by its spelling there. A currency names none."""
    found, parts, at = {}, list(re.finditer(r"[^\W\d_]+", text)), 0
    while at < len(parts):
        last = range(min(at + LONGEST_NAME, len(parts)) - 1, at - 1, -1) if parts[at][0][0].isupper() else ()
        phrases = ((n, text[parts[at].start() : parts[n].end()]) for n in last)
        at, name = next(((n, p) for n, p in phrases if len(_plain(p)) > 3 and _plain(p) in _by_spelling()), (at, ""))
        if name and not CURRENCY.match(text, parts[at].end()):
            found[name] = _by_spelling()[_plain(name)].code
        at += 1
    return found


def country_code(text: Any) -> str:
    """The three-letter code of a country as a user wrote it."""
    if not isinstance(text, str):
        raise ValueError("it must be an ISO code or a name, such as DEU or Germany. For Norway, write NOR.")
    if country := find_country(text):
        return country.code
    names = dict.fromkeys(country.name for country in _by_spelling().values())
    raise ValueError(f"it must be an ISO code or a name in data/countries.csv. {suggest(text.title(), names)}")


def country_name(code: str) -> str:
    """'Germany' for DEU. An area that is not a country, as a user's file may hold, keeps the name it has."""
    return country.name if (country := find_country(code)) else code
