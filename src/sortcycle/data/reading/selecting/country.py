"""The country of a series whose rows have none, from its labels, its titles and the user's options."""

import re
from collections.abc import Sequence

from sortcycle.config.countries import UNITED_STATES, countries_named, country_in
from sortcycle.data.reading import names
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.refusals import WrongSeriesError, hint
from sortcycle.data.reading.selecting.rows import Selection
from sortcycle.data.reading.spelling import LONGEST_NAME, key, words
from sortcycle.notes import reading


def _countries_stated(found: Selection, labels: Sequence[Label]) -> tuple[dict[str, str], bool]:
    """The countries that its labels or titles name, by their spelling, and whether they are said to be its own.

    'Austria / GDP' says so, and so does a series key. 'Bank of Italy' only mentions one.
    """
    keyed = [label.text for label in labels if label.coded and key(label.header) in names.AREAS]
    titles = [title for title in found.table.headings if not names.SOURCE.match(words(title))]
    texts = [
        text[:LONGEST_NAME] for text in [*(label.text for label in labels), *titles] if text != found.options.column
    ]
    alone = [text for text in texts if len(text) > 3 or (len(text) == 3 and found.options.country)]
    if stated := {text: code for text in keyed + alone if (code := country_in(text))}:
        return stated, True
    for text in texts:
        if named := countries_named(text):
            parts = map(str.strip, re.split(r"[/,;:()|–]| - ", text))
            about = any(names.says(pattern, [text]) for pattern in names.ABOUT.values())
            return named, about or not named.keys().isdisjoint(parts)
    return {}, False


def country_of(found: Selection, labels: Sequence[Label]) -> str | None:
    """A file that does not place its series is of the country that `country` says, unless it names another.

    The default country may be one that nobody chose, so there the other's name draws only a warning.
    """
    (stated, firmly), asked = _countries_stated(found, labels), found.options.country
    if stated and found.wanted and country_in(found.wanted) not in stated.values():
        other = next(iter(stated))
        if firmly and (asked or found.wanted != UNITED_STATES):
            remedy = f"Use another file, or set {hint(country=stated[other])}."
            raise WrongSeriesError(f"it names '{other}', not '{found.wanted}'. {remedy}")
        found.table = found.table.assuming(reading.names_another_country(other, found.wanted))
    if asked and not country_in(asked):
        found.table = found.table.assuming(reading.unknown_country(asked))
    if firmly and not found.wanted and len(set(stated.values())) == 1:
        return next(iter(stated.values()))
    return country_in(asked) or asked
