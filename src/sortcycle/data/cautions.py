"""What a reader should know about the series behind a number."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.data.sample import year_ranges
from sortcycle.notes import TRANSCRIBED, US_TARGETS, Caveat, Level, Note

Caution = tuple[Level, str | Note]
Record = Mapping[str, Any]  # a series' `attrs["source"]`

SINGLE_PRECISION = 2e-7  # the rounding error of a second difference of PWT's shares
MATERIAL_SHARE = 0.1  # of a sample's years; when fewer are filled in, it is noted without a warning


def of_reading(records: Iterable[Record]) -> Iterator[Caution]:
    """What the reader had to assume, and the catalogue's caveats."""
    for record in records:
        for text in record["assumptions"]:
            said = f"{record['file']} (data.series.{record['series']}): {text}"
            fact = f"The data on {record['series']} are taken as real, which their source does not confirm."
            yield "warning", Caveat("may be nominal", fact, said, (record["series"],)) if " as real " in text else said
        if "caveat" in record:
            yield "note", record["caveat"]
        if "model-transcribed" in record.get("origin", "").lower():
            fact = "were model-transcribed from a third party's copy, and are not checked against their source."
            yield "note", Caveat(TRANSCRIBED, f"The data on {record['series']} {fact}", about=(record["series"],))


def filled_in(labor_share: pd.Series, country: str) -> Iterator[Caution]:
    """Years in which a labor share repeats, or lies on a straight line, to more digits than chance allows."""
    values, years = labor_share.to_numpy(), labor_share.index
    precise = np.abs(values - values.round(5)) > 1e-12  # a rounded share repeats by chance
    repeats = np.flatnonzero((np.diff(values) == 0) & precise[1:])
    straight = np.flatnonzero((np.abs(np.diff(values, 2)) < SINGLE_PRECISION) & precise[1:-1])
    straight = np.setdiff1d(straight, repeats)
    found = []
    if len(repeats):
        found.append(f"merely repeats one value in {year_ranges(years[np.union1d(repeats, repeats + 1)])}")
    if len(straight):
        found.append(f"is interpolated in {year_ranges(years[straight + 1])}")
    if found:
        caveat = Caveat(
            "filled-in years",
            f"The labor share of {country_name(country)} {' and '.join(found)}, which understates its volatility.",
            "The Penn World Table fills in the years for which it has no data. Choose a window without them.",
            ("labor_share",),
        )
        material = len(repeats) + len(straight) >= MATERIAL_SHARE * len(values)
        yield ("warning", caveat) if material else ("note", str(caveat))


def of_other_countries(records: Iterable[Record], country: str) -> Iterator[Caution]:
    if others := [f"{r['series']} ({country_name(r['country'])})" for r in records if r["country"] != country]:
        yield (
            "warning",
            f"The scenario's country is {country_name(country)}, but it has series of another: {', '.join(others)}. "
            "No moment is computed across countries. Set data.country to switch every series at once.",
        )


def of_us_figures(printed: Sequence[str], countries: Iterable[str]) -> Iterator[Caution]:
    """`printed` are the targets quoted from the paper, and `countries` those of the scenario and its other targets."""
    others = [country_name(code) for code in dict.fromkeys(countries) if code != UNITED_STATES]
    if printed and others:
        fact = f"The paper's figures for the United States are quoted as targets for {' and '.join(others)}"
        advice = "Quote the country's own, or compute them with `data`."
        yield "warning", Caveat(US_TARGETS, f"{fact}: {', '.join(printed)}.", advice, tuple(printed))
