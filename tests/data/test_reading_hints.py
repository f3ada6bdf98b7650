"""Every hint works when it is pasted back: a made-up series among others is read, or its hints lead to it."""

import csv
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from reading_helpers import hints_in, write_workbook

from sortcycle import SortcycleError, read_series

YEARS = [2001, 2002, 2003, 2004, 2005]
LONG_NAME = (
    "Gross domestic product of the whole economy at market prices, seasonally adjusted (constant 2015 US$) [X.Y.{}]"
)
# By header, values that are awkward as YAML or look like something else.
DIMENSIONS = {
    "VARIANT": ["S1", "S2"],
    "quartile": ["Q1", "Q2", "Q3", "Q4"],
    "SCENARIO": ["NO", "yes", "on: off", "a, b"],
    "Size class": ["01", "1.10", "-1", "1"],
    "METHOD": ["_T", "T", "x #3 {x}", ""],
    "vintage.id": ["2020-01-01", "2021-06-30"],
    "sex": ["Male", "Female"],
}
COUNTRIES = [["DEU", "FRA"], ["DE", "NO"], ["Germany", "Korea, Rep."], ["Deutschland", "Frankreich"], ["Germany"]]


class Layout:
    """One file. Every series in it has values of its own, and one of them is wanted."""

    def __init__(self, rng):
        self.rng, self.shape = rng, rng.choice(["sdmx", "names", "both", "canada", "long", "across", "wide", "keys"])
        self.quarterly, self.growth = rng.random() < 0.3, rng.random() < 0.2
        dimensions = {name: DIMENSIONS[name] for name in rng.sample(list(DIMENSIONS), rng.choice([0, 1, 1, 2]))}
        dimensions = {name: rng.sample(own, 2) if len(dimensions) > 1 else own for name, own in dimensions.items()}
        if self.shape in ("wide", "keys"):
            dimensions = {"name": [LONG_NAME.format(i) for i in "AB"] + ["GDP (current US$)"]}
            self.growth = False
        else:
            dimensions["GEO" if self.shape == "canada" else "REF_AREA"] = rng.choice(COUNTRIES)
            coded = self.shape != "canada"
            dimensions["PRICE_BASE" if coded else "Prices"] = (["L", "V"] if coded else ["Chained", "Current prices"])[
                : rng.randint(1, 2)
            ]
            dimensions["TRANSFORMATION"] = ["G1" if self.growth else "N"]
        self.headers, keys = list(dimensions), list(product(*dimensions.values()))
        real = [key for key in keys if {"V", "Current prices", "GDP (current US$)"}.isdisjoint(key)]
        self.dates = [f"{y}-Q{q}" for y in YEARS for q in range(1, 5)] if self.quarterly else YEARS
        low, high = (0.5, 3) if self.growth else (400, 480)
        self.series = {key: [round(rng.uniform(low, high), 2) for _ in self.dates] for key in keys}
        self.levels = {key: self.annual(values) for key, values in self.series.items()}
        self.wanted = self.levels[rng.choice(real)]

    def annual(self, values):
        levels = np.cumprod(1 + np.array(values) / 100) if self.growth else np.array(values)
        return levels.reshape(len(YEARS), -1).mean(axis=1)

    def rows(self):
        if self.shape == "across":
            return [[*self.headers, *self.dates], *([*key, *values] for key, values in self.series.items())]
        if self.shape in ("wide", "keys"):
            names = [key[0] for key in self.series]
            keys = [["Title", *names], ["CDID", "AAAA", "BBBB", "CCCC"], ["Release date", *["02-03-2020"] * 3]]
            top = [["Time", *names]] if self.shape == "wide" else keys
            return top + [list(row) for row in zip(self.dates, *self.series.values(), strict=True)]
        ends = {"canada": ["REF_DATE", "VALUE"], "long": ["date", "value"]}.get(
            self.shape, ["TIME_PERIOD", "OBS_VALUE"]
        )
        body = [
            [*key, date, v, 1]
            for key, values in self.series.items()
            for date, v in zip(self.dates, values, strict=True)
        ]
        self.rng.shuffle(body)
        rows = [[*self.headers, *ends, "DECIMALS"], *body]
        if self.shape == "names":
            return [[c for cell in row[:-3] for c in (cell, cell and f"Named {cell}")] + row[-3:] for row in rows]
        if self.shape == "both":
            return [
                [cell and f"{cell.replace(': ', '')}: Name of {cell}" for cell in row[:-3]] + row[-3:] for row in rows
            ]
        return rows

    def write(self, folder):
        rows, other = self.rows(), [["year", "v"], [1990, 100], [1991, 120]]
        if self.rng.random() < 0.1:
            return write_workbook(folder / "file.xlsx", {"No": rows, "2": other})
        if self.rng.random() < 0.15:
            rows = [*other, [], ["Another table"], *rows]
        with (folder / "file.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=self.rng.choice(",;\t")).writerows(rows)
        return folder / "file.csv"


def outcomes(path, options, depth=0):
    """What a user reaches who tries each hint in turn, but never insists against the file."""
    try:
        yield depth, read_series(path, "gdp", **options)["gdp"]
    except SortcycleError as refusal:
        hints = [hint for hint in hints_in(refusal) if hint.keys().isdisjoint({"real", "period_column"})]
        assert depth < 6 and (hints or "not real" in str(refusal) or "None of" in str(refusal)), f"{options}: {refusal}"
        for hint in hints:
            assert options | hint != options, f"{options}: {refusal}"
            yield from outcomes(path, options | hint, depth + 1)


def hints_needed(seed, folder):
    layout = Layout(random.Random(seed))
    for depth, found in outcomes(layout.write(folder), {}):
        if found.index[0] != 1990:  # the other table
            assert any(np.allclose(found[YEARS], own) for own in layout.levels.values()), f"seed {seed} mixes series"
            if np.allclose(found[YEARS], layout.wanted):
                return depth
    return pytest.fail(f"seed {seed}: no hint leads to the series")


@pytest.mark.parametrize(
    "seeds", [range(12), pytest.param(range(12, 150), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_a_read_gives_the_series_or_hints_that_lead_to_it(tmp_path, seeds):
    needed = Counter(hints_needed(seed, tmp_path) for seed in seeds)
    assert {1, 2, 3} <= set(needed)
