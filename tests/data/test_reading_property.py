"""A made-up series, written in random ordinary layouts, is read back or refused, and never read as another."""

import csv
import random
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from reading_helpers import hints_in, write_workbook

from sortcycle import SortcycleError, read_series

# Names for the series, each with how the level is written under it and the options that a user would then give.
NAMES = {
    "gdp": [("gdp", "level"), ("GDPC1", "level"), ("Real GDP", "level"), ("value", "level"), ("ln_gdp", "log")],
    "tfp": [("rtfpna", "level"), ("TFP", "level"), ("log TFP", "log"), ("lnTFP", "log")],
    "labor_share": [("labsh", "level"), ("Labour share", "level"), ("value", "level")],
    "wage_inequality": [("var_log_wage", "level"), ("std_log_inc", "std"), ("sdlogw", "std"), ("Std. Dev.", "std")],
}
WRITTEN = {"level": lambda x: x, "log": np.log, "std": np.sqrt}
DECOYS = ["rconna", "GPDIC1", "var_log_tfpq", "Population", "hours"]
RIVALS = {  # which are named much like the series
    "gdp": ["Real potential GDP", "Real GDP per capita"],
    "tfp": ["Labor productivity", "TFP of manufacturing"],
    "labor_share": ["Hourly compensation", "Labour share of farms"],
    "wage_inequality": ["Gini of wages"],
}
DATES = {
    1: ["{y}", "{y}-01-01", "12/31/{y}", "{y} [YR{y}]", "{y}*", "31.12.{y}"],
    4: ["{y}Q{p}", "{y}:Q{p}", "Q{p} {y}", "{y}-{m:02}-01", "{m}/1/{y}", "{y}-Q{p}"],
    12: ["{y}-{m:02}", "{y}M{m:02}", "{y}-{m:02}-01", "{name} {y}"],
}
PARTS = {4: ["Q{p}", "{p}", "{roman}"], 12: ["{m}", "M{m:02}", "{name}"]}


class Writer:
    """Draws one file. Whatever is not the series has values that the series never takes."""

    def __init__(self, rng):
        self.rng, self.series, self.per_year = rng, rng.choice(list(NAMES)), rng.choice([1, 1, 4, 4, 12])
        self.years = list(
            range(first := rng.randint(1950, 2010), first + rng.randint(2, 3 if self.per_year > 4 else 7))
        )
        self.name, self.unit = rng.choice(NAMES[self.series])
        size = rng.choice([1, 150, 3000, 40000]) if self.series == "gdp" else 1
        self.levels = [round(size * rng.uniform(0.55, 0.7), 4) for _ in range(len(self.years) * self.per_year)]
        self.kind = rng.choice(["csv"] * 8 + ["xlsx", "parquet", "dta"])
        self.delimiter = rng.choice(",;\t|")
        self.comma = self.kind == "csv" and self.delimiter == ";" and self.chance(0.5)

    def chance(self, probability):
        return self.rng.random() < probability

    def number(self, value):
        marked = self.kind in ("csv", "xlsx") and self.chance(0.03)
        if self.kind != "csv" and not marked:
            return float(value)
        text = f"{value:.8f}".replace(".", "," if self.comma else ".")
        return text + self.rng.choice([" p", "*", "¹", " (r)", " [2]"]) * marked

    def values(self, ours):
        values = (
            WRITTEN[self.unit](np.array(self.levels)) if ours else [self.rng.uniform(0.1, 0.4) for _ in self.levels]
        )
        return [self.number(value) for value in values]

    def periods(self, shift=0):
        """The names of the columns that date a row, and their cells."""
        split = self.per_year > 1 and self.chance(0.5)
        forms = ["{y}", self.rng.choice(PARTS[self.per_year])] if split else [self.rng.choice(DATES[self.per_year])]
        cells = []
        for year in self.years:
            for p in range(1, self.per_year + 1):
                m = (p - 1) * 12 // self.per_year + 1
                words = {"name": f"{pd.Timestamp(2000, m, 1):%b}", "roman": ["I", "II", "III", "IV"][(p - 1) % 4]}
                cells.append([form.format(y=year + shift, p=p, m=m, **words) for form in forms])
        part = "quarter" if self.per_year == 4 else "month"
        return ["year", part] if split else [self.rng.choice(["date", "Year", "TIME", "when"])], cells

    def table(self, names, shift=0, across=False):
        """Rows of a table of `names`, for the United States and perhaps for another country."""
        dating, dates = self.periods(shift)
        area = [self.rng.choice(["country", "LOCATION", "geo"])] * self.chance(0.3)
        places = self.rng.sample(["USA", "FRA"], 2) if area else ["USA"]
        data = {(c, name): self.values(name == self.name and c == "USA") for c in places for name in names}
        if across:
            header = [[*area, "Series", *(date[i] for date in dates)] for i in range(len(dating))]
            if len(header) == 2:
                header[1][: len(area) + 1] = [None] * (len(area) + 1)
                if self.chance(0.5):
                    header[0][len(area) + 1 :] = [d[0] if i % self.per_year == 0 else None for i, d in enumerate(dates)]
            body = [[*[c] * len(area), name, *values] for (c, name), values in data.items()]
            if self.chance(0.3):  # a series with no values
                body.insert(self.rng.randrange(len(body)), [*["CHL"] * len(area), self.rng.choice(RIVALS[self.series])])
            return header + body
        order = list(enumerate(dates))[:: self.rng.choice([1, 1, -1])]
        if self.chance(0.2):
            rows = [[*[c] * len(area), *d, name, data[c, name][i]] for c, name in data for i, d in order]
            return [[*area, *dating, "variable", "obs_value"], *rows]
        rows = [[*[c] * len(area), *d, *(data[c, name][i] for name in names)] for c in places for i, d in order]
        rows.insert(0, [*area, *dating, *names])
        if self.kind in ("csv", "xlsx") and len(area + dating) == 1:
            if self.chance(0.3):  # a blank first period
                rows.insert(1, [dates[0][0].replace(str(self.years[0] + shift), str(self.years[0] - 1))])
            if self.chance(0.3):  # dates inside the header
                starts = [[key, *["1999-03-01"] * len(names)] for key in ("Series Start", "Series End")]
                codes = ["Series ID", *(f"Z{n}00A" for n in range(len(names)))]
                return [[None, *names], *starts, codes, *rows[1:]]
            rows[1:1] = [["transform", *[5] * len(names)]] * self.chance(0.2)
            rows += [
                [self.rng.choice(["Mean", "1950-2020", "Total"]), *self.values(False)[:1] * len(names)]
            ] * self.chance(0.3)
        return [[i or None, *row] for i, row in enumerate(rows)] if self.chance(0.1) else rows

    def write(self, folder):
        names = [self.name, *self.rng.sample(DECOYS[:4], self.rng.choice([0, 0, 1, 2]))]
        names += ["GDP"] * (self.name in ("GDPC1", "Real GDP") and self.chance(0.4))
        names += [self.rng.choice(RIVALS[self.series])] * self.chance(0.3)
        self.rng.shuffle(names)
        path, plain = folder / f"file.{self.kind}", self.kind in ("parquet", "dta")
        across = not plain and self.chance(0.3)
        rows = self.table(names, across=across)
        if plain:
            frame = pd.DataFrame(
                rows[1:], columns=[(name or "index").replace(" ", "_").replace(".", "") for name in rows[0]]
            )
            if self.kind == "dta":
                frame.to_stata(path, write_index=False)
            else:
                (frame.set_index(frame.columns[0]) if self.chance(0.5) else frame).to_parquet(path)
            return path
        if self.chance(0.35):  # another table, whose years would extend the series
            other = self.table([self.rng.choice(DECOYS)], len(self.years), across=self.chance(0.3) and across)
            upper, lower = self.rng.sample([rows, other], 2)
            if across or self.chance(0.5):
                rows = upper + [[]] * self.rng.randint(0, 2) + [["Another table"]] * self.chance(0.5) + lower
            else:
                width, height = len(upper[0]) + self.rng.randint(0, 2), max(len(upper), len(lower))
                left, right = (side + [[]] * (height - len(side)) for side in (upper, lower))
                rows = [a + [None] * (width - len(a)) + b for a, b in zip(left, right, strict=True)]
        rows = [["Made-up figures, 1950-2020"], []] * self.chance(0.3) + rows + [["Source: made up"]] * self.chance(0.3)
        if self.kind == "xlsx":
            return write_workbook(path, {"Notes": [["Made up"]], "Figures": rows})
        with path.open("w", encoding=self.rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as file:
            csv.writer(file, delimiter=self.delimiter).writerows(rows)
        return path


def readings(path, series, options, depth=0):
    """What is read, or else what each hint on columns, rows or tables leads to."""
    try:
        yield read_series(path, series, **options)[series].dropna()
    except SortcycleError as error:
        assert re.search("`|Supply|None of", str(error)), error
        for hint in hints_in(error) if depth < 3 else ():
            if hint.keys() <= {"column", "where", "sheet", "table"} and series != "wage_inequality":
                yield from readings(path, series, options | hint, depth + 1)


def outcome(seed, folder):
    """True if the series was read back, and False if the file was refused with a remedy."""
    writer = Writer(random.Random(seed))
    path, options = writer.write(folder), {"transform": "log"} if writer.unit == "log" and writer.chance(0.8) else {}
    found = list(readings(path, writer.series, options))
    for values in found:
        assert values.index.tolist() == writer.years, f"seed {seed}"
        expected = np.reshape(writer.levels, (-1, writer.per_year)).mean(axis=1)
        assert_allclose(values, expected, rtol=1e-6, err_msg=f"seed {seed}")
    return bool(found)


@pytest.mark.slow
def test_a_known_series_is_read_back_or_refused(tmp_path):
    assert np.mean([outcome(seed, tmp_path) for seed in range(150)]) > 0.7
