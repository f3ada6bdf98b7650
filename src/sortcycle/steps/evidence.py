"""The paper's two facts, put to every series of wage and productivity dispersion that a run holds."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from sortcycle.config.catalogue import Dataset, bundled_dataset, datasets_serving
from sortcycle.config.countries import country_name
from sortcycle.config.sources import dataset_reading, source_path
from sortcycle.config.variables import VARIABLES
from sortcycle.data.cyclicality import Correlation, under_each_filter
from sortcycle.data.flaws import dominating_jump
from sortcycle.data.sample import longest_run, values_of, year_ranges
from sortcycle.data.series import prepare_series
from sortcycle.data.source_notes import of_reading
from sortcycle.notes import add_notes, attach, data
from sortcycle.steps.scenario import Scenario

DISPERSIONS = [name for name, variable in VARIABLES.items() if variable.kind == "variance" and variable.series]
LEVEL = 0.95
COLUMNS = ["series", "country", "variable", "filter", *Correlation._fields, "first_year", "last_year", "label", "gdp"]


class Held(NamedTuple):
    values: pd.Series  # by year, and named by its variable
    record: dict[str, Any]


def _bundled(dataset: Dataset, variable: str, country: str) -> Held:
    reading = dataset_reading(dataset, VARIABLES[variable].series, country)
    table = prepare_series(reading, source_path(reading))
    return Held(values_of(table, variable), table.attrs["source"])


def _configured(r: Scenario, variable: str) -> Held | None:
    observations, series = r["observations"], VARIABLES[variable].series
    record = observations.attrs["sources"].get(series)
    return Held(values_of(observations, variable), record) if record else None


def _in_own_window(r: Scenario, variable: str) -> Held | None:
    if not (held := _configured(r, variable)):
        return None
    spec = r.settings.data.series[VARIABLES[variable].series]
    values = held.values.loc[spec.window[0] : spec.window[1]] if spec.window else held.values
    return Held(values, held.record | {"label": spec.label or held.record["label"]})


def _gdp(country: str, r: Scenario | None = None) -> Held | None:
    """The Penn World Table's, so that every series meets the same; failing that, the scenario's own."""
    if dataset := bundled_dataset("gdp", country):
        return _bundled(dataset, "gdp", country)
    own = _configured(r, "gdp") if r else None
    return own if own and own.record["country"] == country else None


def _pairs(run: Sequence[Scenario], variable: str) -> Iterator[tuple[Held, Held | None]]:
    """Each series of a dispersion, with the GDP of its country."""
    series = VARIABLES[variable].series
    for dataset in datasets_serving(series):
        for country in () if dataset.url else dataset.countries:
            yield _bundled(dataset, variable, country), _gdp(country)
    for r in run:
        if (held := _in_own_window(r, variable)) and held.record["kind"] != "bundled":
            yield held, _gdp(held.record["country"], r)


def _name(record: dict[str, Any]) -> str:
    return record.get("dataset") or record.get("fred", {}).get("id") or record["label"]


def _distinct(run: Sequence[Scenario]) -> dict[tuple[str, str], tuple[Held, Held | None]]:
    """By a short name and the country. Series with the same values count once, whatever they are called."""
    found: dict[tuple[str, str], tuple[Held, Held | None]] = {}
    seen = set()
    for variable in DISPERSIONS:
        for held, gdp in _pairs(run, variable):
            record, country = held.record, held.record["country"]
            if (content := (variable, country, *held.values.dropna().round(12).items())) in seen:
                continue
            seen.add(content)
            name = _name(record)
            names = (name, *(f"{name} ({number})" for number in range(2, len(found) + 2)))
            found[next(name for name in names if (name, country) not in found), country] = held, gdp
    return found


def build_evidence(run: Sequence[Scenario]) -> pd.DataFrame:
    """One row for each series and filter. It reads each scenario's `observations`, and the bundled files.

    A series is used over the longest stretch that it shares with GDP, within its own `window` if it has one.
    `attrs["sources"]` holds the record of every series used, GDP included.
    """
    return _correlated((name, *pair) for (name, _), pair in _distinct(run).items())


def own_evidence(r: Scenario) -> pd.DataFrame:
    """The same, for a scenario's own series alone. They meet its own GDP, if that is of their country."""
    gdp, pairs = _configured(r, "gdp"), []
    for held in filter(None, (_in_own_window(r, variable) for variable in DISPERSIONS)):
        country = held.record["country"]
        pairs.append((_name(held.record), held, gdp if gdp and gdp.record["country"] == country else _gdp(country)))
    return _correlated(pairs)


def _correlated(pairs: Iterable[tuple[str, Held, Held | None]]) -> pd.DataFrame:
    rows, notes, sources = [], [], []
    for name, held, gdp in pairs:
        country = held.record["country"]
        if gdp is None:
            notes.append(data.no_gdp(name, country_name(country)))
            continue
        values = longest_run(held.values.where(gdp.values.reindex(held.values.index) > 0))
        results = under_each_filter(values, gdp.values[values.index], LEVEL)
        results = {key: result for key, result in results.items() if pd.notna(result.correlation)}
        if not results:
            notes.append(data.no_correlation(name, country_name(country)))
            continue
        if len(values) < held.values.count():
            notes.append(data.years_shared_with_gdp(name, country_name(country), year_ranges(values.index)))
        notes += dominating_jump(values, held.record["series"], country)
        about = (values.index[0], values.index[-1], held.record["label"], gdp.record["label"])
        rows += [(name, country, values.name, key, *result, *about) for key, result in results.items()]
        sources += [record for record in (held.record, gdp.record) if record not in sources]
    table = pd.DataFrame(rows, columns=COLUMNS)
    table.attrs = {"level": LEVEL, "sources": sources}
    add_notes(table, notes)
    attach(table, (note for note in of_reading(sources) if note.tag))
    return table
