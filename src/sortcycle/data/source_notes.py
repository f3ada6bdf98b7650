"""Which notes the sources of some series call for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.notes import Note, data, notes_in
from sortcycle.notes.earlier_series import with_notes

Record = Mapping[str, Any]  # a series' `attrs["source"]`


def of_reading(records: Iterable[Record]) -> Iterator[Note]:
    """What the reader had to assume, and what the catalogue says."""
    for record in records:
        series = record["series"]
        yield from (data.assumed(note, record["file"], series) for note in notes_in(with_notes(record)))
        if "caveat" in record:
            yield data.from_the_catalogue(record["caveat"], series)
        if "model-transcribed" in record.get("origin", "").lower():
            yield data.transcribed(series)


def of_other_countries(records: Iterable[Record], country: str) -> Iterator[Note]:
    if others := {r["series"]: country_name(r["country"]) for r in records if r["country"] != country}:
        yield data.mixed_countries(country_name(country), others)


def of_us_figures(printed: Sequence[str], countries: Iterable[str]) -> Iterator[Note]:
    """`printed` are the targets quoted from the paper, and `countries` those of the scenario and its other targets."""
    others = [country_name(code) for code in dict.fromkeys(countries) if code != UNITED_STATES]
    if printed and others:
        yield data.us_targets(printed, others)
