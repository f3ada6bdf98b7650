"""The targets of the estimation, each with a record of where it came from."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import VARIABLES, Definition
from sortcycle.data.detrend import describe
from sortcycle.data.sample import country_in, year_ranges
from sortcycle.data.statistics import terms_of
from sortcycle.data.terms import Terms
from sortcycle.errors import DataError
from sortcycle.paper import TABLE_2_MOMENTS

Target = tuple[str, float, str, bool]  # moment, value, source, computed


def target_terms(definitions: Mapping[str, Definition], sample: pd.DataFrame, detrend: Detrend) -> dict[str, Terms]:
    terms = {}
    for name, definition in definitions.items():
        try:
            terms[name] = terms_of(definition, sample.set_index("year"), detrend)
        except DataError as error:
            raise DataError(f"targets.{name}: {error}") from None
        if not np.isfinite(terms[name].value):
            cause = (
                "its statistic is not finite on the data" if definition.function else "a detrended series is constant"
            )
            raise DataError(f"targets.{name} is undefined, because {cause}. Check the data.")
    return terms


def _series_of(variable: str) -> str:
    """A user's own variable has a series under its own name."""
    return VARIABLES[variable].series if variable in VARIABLES else variable


def _computation(moment: Definition, series: Mapping[str, pd.DataFrame], sample: pd.DataFrame, detrend: Detrend) -> str:
    records = [series[name].attrs["source"] for name in sorted(set(map(_series_of, moment.of)))]
    labels, country = " and ".join(record["label"] for record in records), records[0]["country"]
    where = "" if country == UNITED_STATES or country_name(country) in labels else f", {country_name(country)}"
    years = year_ranges(sample.set_index("year")[list(dict.fromkeys(moment.of))].dropna().index)
    method = f"; {describe(detrend)}" if moment.filtered else ""
    return f"computed from {labels}{where}, {years}{method}"


def computed_targets(
    definitions: Mapping[str, Definition], series: Mapping[str, pd.DataFrame], sample: pd.DataFrame, detrend: Detrend
) -> list[Target]:
    for name, moment in definitions.items():
        countries = dict.fromkeys(country_name(country_in(series[_series_of(v)])) for v in moment.of)
        if len(countries) > 1:
            raise DataError(
                f"targets.{name} is not computed, since its series are of different countries "
                f"({' and '.join(countries)}). Set data.country, which switches every series at once."
            )
    return [
        (name, terms.value, _computation(definitions[name], series, sample, detrend), True)
        for name, terms in target_terms(definitions, sample, detrend).items()
    ]


def from_the_paper(quoted: Mapping[str, float]) -> list[str]:
    """The targets that are the paper's own figures for the United States."""
    return [name for name, value in quoted.items() if name in TABLE_2_MOMENTS and value == TABLE_2_MOMENTS[name][0]]


def quoted_targets(quoted: Mapping[str, float]) -> list[Target]:
    origins = dict.fromkeys(from_the_paper(quoted), "Gola and Tang, Table 2")
    return [
        (name, value, f"quoted from {origins.get(name, 'the configuration')}", False) for name, value in quoted.items()
    ]


def targets_table(order: Iterable[str], targets: Iterable[Target]) -> pd.DataFrame:
    by_name = {target[0]: target for target in targets}
    return pd.DataFrame([by_name[name] for name in order], columns=["moment", "value", "source", "computed"])
