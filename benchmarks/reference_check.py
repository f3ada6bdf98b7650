"""What the comparison with the bundled series misses, and what it flags wrongly.

Every country's series is passed off as every other's. With SORTCYCLE_REFERENCE_DATA, real downloads are tried too.
"""

import os
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle import read_series
from sortcycle.config.catalogue import catalogue
from sortcycle.data.reference import WIDEST_GAP, Comparison, bundled_values, compare, in_shared_years

Case = tuple[str, str, dict[str, Any]]  # a file, the series that it is taken for, and the options
PRODUCTIVITY = "long_term_productivity.xlsx"
ITS_COUNTRIES = ("USA", "DEU", "FRA", "GBR", "ITA", "JPN", "CAN", "ESP", "NLD", "SWE", "AUS", "MEX")
FRANCE, GERMANY = {"country": "FRA", "sheet": "Niveaux"}, {"country": "DEU", "real": True}
FERNALD = {"transform": "growth", "scale": 0.01}

RIGHT: list[Case] = [
    *((file, "gdp", {}) for file in ("GDPC1_2024.xls", "GDPCA_2023.csv", "GDPCA_2026.csv")),
    *(("pwt1001_usa.csv", series, {}) for series in ("labor_share", "tfp", "gdp")),
    *(("fred_qd.csv", series, {}) for series in ("gdp", "consumption", "investment")),
    ("fred_qd.csv", "investment", {"column": "FPIx"}),
    ("RTFPNAUSA632NRUG_2022.csv", "tfp", {}),
    ("fernald_quarterly_tfp.xlsx", "tfp", FERNALD),
    ("fernald_quarterly_tfp.xlsx", "tfp", FERNALD | {"column": "dtfp_util"}),
    ("abs_key_aggregates.xlsx", "gdp", {"country": "AUS", "column": "A2304402X"}),
    *(("insee_gdp_volumes.xls", s, FRANCE | {"column": c}) for s, c in (("gdp", "PIB"), ("investment", "P51"))),
    *((PRODUCTIVITY, "tfp", {"sheet": "TFP", "country": country}) for country in ITS_COUNTRIES),
]
WRONG: list[Case] = [
    *((file, "gdp", {}) for file in ("GDP_2026.xlsx", "GDPPOT.xlsx")),
    *((f"ecb_germany_gdp_{kind}.csv", "gdp", GERMANY) for kind in ("nominal", "deflator")),
    ("abs_key_aggregates.xlsx", "gdp", {"country": "AUS", "column": "A2304418T", "real": True}),
    *(("insee_gdp_volumes.xls", s, FRANCE | {"column": "P7"}) for s in ("gdp", "consumption", "investment")),
    *(("fred_qd.csv", "gdp", {"column": column}) for column in ("GDPCTPI", "INDPRO", "PCECC96", "PAYEMS")),
    *(("fred_qd.csv", "consumption", {"column": column}) for column in ("GCEC1", "PCDGx", "IMPGSC1")),
    ("fred_qd.csv", "tfp", {"column": "OPHNFB"}),
    *((PRODUCTIVITY, "tfp", {"sheet": "Labor Productivity", "country": country}) for country in ITS_COUNTRIES),
    *((PRODUCTIVITY, "gdp", {"sheet": "GDP per capita", "country": country}) for country in ITS_COUNTRIES),
]


def pairs(series: str) -> Iterator[tuple[str, Comparison]]:
    values = {country: bundled_values(series, country) for country in catalogue()["pwt110"].countries}
    for a, b in combinations(values, 2):
        own, bundled = values[a], values[b]
        if own is not None and bundled is not None and (found := in_shared_years(own, bundled, series, b)):
            yield f"{a} as {b}", found


def downloads(folder: Path, cases: list[Case]) -> pd.DataFrame:
    rows = []
    for file, series, options in cases:
        frame = read_series(folder / file, series, **options)
        found = compare(frame, series, options.get("country", "USA"))
        assert found, file
        doubted = any(note["code"] in ("unknown_label", "stated_not_real") for note in frame.attrs.get("notes", []))
        chosen = " ".join(str(options[name]) for name in ("sheet", "column", "country") if name in options)
        rows.append((file, chosen, series, found.correlation, found.growth[0] - found.growth[1], found.unlike, doubted))
    return pd.DataFrame(rows, columns=["file", "chosen", "series", "correlation", "gap", "flagged", "label doubted"])


if __name__ == "__main__":
    for series in WIDEST_GAP:
        unlike = {name: found.unlike for name, found in pairs(series)}
        missed = [name for name, flagged in unlike.items() if not flagged]
        print(f"{series}: {len(missed)} of {len(unlike):,} pairs of countries are missed: {', '.join(missed[:10])}")
    if folder := os.environ.get("SORTCYCLE_REFERENCE_DATA"):
        for kind, cases in (("right", RIGHT), ("wrong", WRONG)):
            table = downloads(Path(folder), cases)
            print(
                f"\nOf {len(table)} {kind} series, {table['flagged'].sum()} are flagged.\n{table.round(4).to_string()}"
            )
