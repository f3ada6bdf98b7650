"""The targets of the estimation, each with a record of where it came from."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sortcycle.config.schema import Detrend, Settings
from sortcycle.config.sources import series_behind
from sortcycle.config.variables import Definition
from sortcycle.data.detrend import describe
from sortcycle.data.sample import build_sample, year_ranges
from sortcycle.data.statistics import Terms, terms_of
from sortcycle.errors import DataError
from sortcycle.paper import TABLE_2_MOMENTS


def target_sample(settings: Settings, series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The yearly observations behind the computed targets, with a `year` column."""
    variables = [variable for name in settings.computed_targets for variable in settings.moments[name].of]
    return build_sample(settings, series, variables, whole_window=True).reset_index()


def target_terms(definitions: Mapping[str, Definition], sample: pd.DataFrame, detrend: Detrend) -> dict[str, Terms]:
    terms = {}
    for name, definition in definitions.items():
        try:
            terms[name] = terms_of(definition, sample.set_index("year"), detrend)
        except DataError as error:
            raise DataError(f"targets.{name}: {error}") from None
        if not np.isfinite(terms[name].value):
            raise DataError(f"targets.{name} is undefined, because a detrended series is constant. Check the data.")
    return terms


def describe_computation(
    settings: Settings, series: Mapping[str, pd.DataFrame], sample: pd.DataFrame, name: str
) -> str:
    moment = settings.moments[name]
    labels = " and ".join(series[key].attrs["source"]["label"] for key in series_behind(settings, [name]))
    years = year_ranges(sample[moment.of].dropna().index)
    method = "" if moment.statistic == "mean" else f"; {describe(settings.data.detrend)}"
    return f"computed from {labels}, {years}{method}"


def build_targets(settings: Settings, series: Mapping[str, pd.DataFrame], sample: pd.DataFrame) -> pd.DataFrame:
    computed = settings.definitions(settings.computed_targets)
    terms = target_terms(computed, sample, settings.data.detrend) if computed else {}
    rows: list[tuple[str, object, str, bool]] = []
    for name in settings.targets:
        if name in terms:
            source = describe_computation(settings, series, sample.set_index("year"), name)
            rows.append((name, terms[name].value, source, True))
        else:
            value = settings.quoted_values[name]
            printed = name in TABLE_2_MOMENTS and value == TABLE_2_MOMENTS[name][0]
            origin = "Gola and Tang, Table 2" if printed else "the configuration"
            rows.append((name, value, f"quoted from {origin}", False))
    return pd.DataFrame(rows, columns=["moment", "value", "source", "computed"])
