"""One reader for every file that a series can come from."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.file_options import FileOptions
from sortcycle.config.messages import validate
from sortcycle.config.variables import SERIES, VARIABLES
from sortcycle.data.reading.annual import annual_means, require_distinct
from sortcycle.data.reading.dates import looks_like_date, parse_dates
from sortcycle.data.reading.layout import DATE_NAMES, Table, find_table, key
from sortcycle.data.reading.numbers import looks_like_number, parse_numbers
from sortcycle.data.reading.recessions import cycles_to_indicator, recession_spans
from sortcycle.data.reading.sheets import open_sheets
from sortcycle.errors import DataError, suggest
from sortcycle.store import PathLike

# Columns that are recognised without `column`, in order of preference.
KNOWN_COLUMNS = {
    "labor_share": ("labor_share", "labsh", "LABSHPUSA156NRUG"),
    "tfp": ("tfp", "rtfpna", "RTFPNAUSA632NRUG"),
    "gdp": ("gdp", "rgdpna", "GDPCA", "GDPC1"),
    "recessions": ("recessions", "USREC", "USRECQ"),
    "wage_inequality": ("wage_inequality", "var_log_wage", "var_log_inc", "std_log_inc"),
    "revenue_shares": ("revenue_top10", "top10", "top_10", "tsh_receipts_ipol_10pct"),
    "tfpq_dispersion": ("tfpq_dispersion", "var_log_tfpq"),
    "tfpr_dispersion": ("tfpr_dispersion", "var_log_tfpr"),
}
TOP_50_COLUMNS = ("revenue_top50", "top50", "top_50", "tsh_receipts_ipol_50pct")
NEXT_40_COLUMNS = ("revenue_top50_10", "top50_10")
SELECTOR_COLUMNS = {
    "country": ("countrycode", "country_code", "iso_code", "isocode", "iso3", "regioncode", "country"),
    "gender": ("gender", "sex"),
    "age": ("age", "age_group"),
}
UNITED_STATES = ("usa", "us", "united_states", "united_states_of_america")
MAIN_SHEETS = ("agg", "data")  # of Kwon, Ma and Zimmermann's workbook and of the Penn World Table's
STD_WORDS = {"std", "sd", "stdev", "stddev", "deviation"}


def _distinct(table: Table, column: int) -> list[str]:
    dated = (row for row in table.rows if looks_like_date(row.at(table.date_column)))
    return list(dict.fromkeys(str(row.at(column)) for row in dated))


def _select_rows(table: Table, options: FileOptions) -> tuple[Table, dict[str, str]]:
    """Keep one country, gender and age group. The country is the United States unless chosen."""
    selectors = [(name, table.columns_named(names), getattr(options, name)) for name, names in SELECTOR_COLUMNS.items()]
    selectors += [(name, [table.column(name)], value) for name, value in (options.where or {}).items()]
    chosen: dict[str, str] = {}
    for name, columns, wanted in selectors:
        if not columns:
            if wanted is not None:
                raise DataError(f"`{name}` is set, but it has no {name} column. Remove the option, or use `where`.")
            continue
        present = _distinct(table, columns[0])
        if wanted is None and len({key(value) for value in present}) <= 1:
            chosen |= {name: present[0]} if present else {}
            continue
        accepted = {key(wanted)}
        if name == "country" and (wanted is None or key(wanted) in UNITED_STATES):
            accepted = set(UNITED_STATES)
        rows = [row for row in table.rows if any(row.at(i) is not None and key(row.at(i)) in accepted for i in columns)]
        if not rows:
            problem = f"it holds several values of {name}" if wanted is None else f"no row has {name} '{wanted}'"
            raise DataError(f"{problem}. Set `{name}`. {suggest(wanted, present)}")
        table, chosen[name] = replace(table, rows=rows), str(rows[0].at(columns[0]))
    return table, chosen


def _value_column(table: Table, series: str | None, options: FileOptions) -> int:
    if options.column:
        return table.column(options.column)
    if (known := table.first_named(KNOWN_COLUMNS.get(series or "", ()))) is not None and known != table.date_column:
        return known
    labels = [*DATE_NAMES, *(name for names in SELECTOR_COLUMNS.values() for name in names), *(options.where or ())]
    others = [name for names in KNOWN_COLUMNS.values() for name in names] if series else []
    numeric = [i for i in range(len(table.names)) if any(looks_like_number(row.at(i)) for row in table.rows)]
    candidates = [i for i in numeric if i not in (table.date_column, *table.columns_named(labels))]
    if not candidates:
        raise DataError("it has no column of numbers beside the dates. Check the file, or set `column`.")
    if len(candidates) > 1 or candidates[0] in table.columns_named(others):
        choices = suggest(None, map(table.label, candidates))
        raise DataError(f"it is not clear which column holds {series or 'the series'}. Set `column`. {choices}")
    return candidates[0]


def _choose_table(path: Path, series: str | None, options: FileOptions) -> tuple[Table, str]:
    loaders = open_sheets(path, options.encoding)
    if options.sheet is not None:
        names = [name for name in loaders if key(name) == key(options.sheet)]
        if not names:
            remedy = "Remove `sheet`." if "" in loaders else suggest(options.sheet, loaders)
            raise DataError(f"it has no sheet '{options.sheet}'. {remedy}")
    else:
        names = [name for name in loaders if key(name) in MAIN_SHEETS] or list(loaders)
    tables, problems = {}, []
    for name in names:
        try:
            table = find_table(loaders[name](), options.date_column)
            if len(names) > 1 and not table.columns_named(["trough"]):
                _value_column(table, series, options)
            tables[name] = table
        except DataError as problem:
            problems.append(f"sheet '{name}': {problem}" if name else str(problem))
    if len(tables) > 1:
        raise DataError(f"several sheets could hold the series. Set `sheet`. {suggest(None, tables)}")
    if not tables:
        raise DataError(" ".join(problems[-3:]))
    name, table = tables.popitem()
    return table, name


def _observations(table: Table, column: int, options: FileOptions) -> tuple[list[date], list[float]]:
    """Dated values. A row with neither a date nor a number, such as a footnote, is skipped."""
    when = table.date_column
    rows = [row for row in table.rows if looks_like_date(row.at(when)) or looks_like_number(row.at(column))]
    dates = parse_dates({row.place: row.at(when) for row in rows}, options.day_first)
    if len(dates) < len(rows):  # only a table with years across repeats its places
        raise DataError("several of its rows hold the series. Choose one with `where`.")
    varying = [
        table.label(i)
        for i in range(len(table.names))
        if i not in (when, column) and rows and not looks_like_number(rows[0].at(i))
        if len({row.at(i) for row in rows} - {None}) > 1
    ]
    hint = f"Remove one, or choose rows with `where: {{{varying[0]}: ...}}`." if varying else "Remove one."
    require_distinct(dates, [row.place for row in rows], hint)
    values = parse_numbers({row.place: row.at(column) for row in rows}, options.decimal, table.delimiter)
    return dates, [value * (options.scale or 1) for value in values]


def _annual(dates: Sequence[date], values: Sequence[float], variable: str) -> pd.DataFrame:
    means, frequency, incomplete = annual_means(dates, values)
    frame = means.to_frame(variable)
    frame.attrs = {"frequency": frequency, "incomplete_years": incomplete}
    return frame


def _revenue_shares(table: Table, options: FileOptions) -> pd.DataFrame:
    top_10 = table.column(options.column) if options.column else table.first_named(KNOWN_COLUMNS["revenue_shares"])
    top_50 = table.column(options.top50_column) if options.top50_column else table.first_named(TOP_50_COLUMNS)
    second = table.first_named(NEXT_40_COLUMNS) if top_50 is None else top_50
    if top_10 is None or second is None:
        raise DataError(
            "it needs the revenue shares of the top 10% and the top 50% of firms. "
            "Name the columns top10 and top50, or set `column` and `top50_column`."
        )
    frame = _annual(*_observations(table, top_10, options), "revenue_top10")
    other = _annual(*_observations(table, second, options), "share")["share"]
    frame["revenue_top50_10"] = other if top_50 is None else other - frame["revenue_top10"]
    frame.attrs["column"] = f"{table.label(top_10)}, {table.label(second)}"
    return frame


def _recessions(table: Table, options: FileOptions) -> pd.DataFrame:
    """The share of each year spent in recession; the exact spans go in `attrs`."""
    if table.columns_named(["trough"]):
        rows = [row for row in table.rows if any(map(looks_like_date, row.cells))]
        peaks, troughs = (
            parse_dates({row.place: row.at(table.column(name)) for row in rows}, options.day_first)
            for name in ("peak", "trough")
        )
        dates, values = cycles_to_indicator(peaks, troughs)
    else:
        dates, values = _observations(table, _value_column(table, "recessions", options), options)
    frame = _annual(dates, values, "recessions")
    frame.attrs["spans"] = recession_spans(dates, values)
    return frame


def _single_variable(table: Table, series: str | None, options: FileOptions) -> pd.DataFrame:
    column = _value_column(table, series, options)
    dates, values = _observations(table, column, options)
    details = {"column": table.label(column)}
    if series and VARIABLES[series].kind == "variance":
        named_std = any(STD_WORDS & set(key(name).split("_")) for name in table.names[column])
        details["measure"] = options.measure or ("std" if named_std else "variance")
        if details["measure"] == "std":
            values = [value * abs(value) for value in values]  # a negative one stays so, and is refused later
    frame = _annual(dates, values, series or "value")
    frame.attrs |= details
    return frame


def read_file(path: Path, series: str | None, options: FileOptions) -> pd.DataFrame:
    """`read_series` with validated options. Its errors leave the file for the caller to name."""
    table, sheet = _choose_table(path, series, options)
    table, selection = _select_rows(table, options)
    if series == "revenue_shares":
        frame = _revenue_shares(table, options)
    elif series == "recessions":
        frame = _recessions(table, options)
    else:
        frame = _single_variable(table, series, options)
    frame.attrs["selection"] = ({"sheet": sheet} if sheet else {}) | selection
    return frame


def read_series(path: PathLike, series: str | None = None, **options: Any) -> pd.DataFrame:
    """Annual values from a CSV, Excel or Stata file, indexed by year. Incomplete years are NaN.

    `series` is a key of `data.series`, which lets the reader recognise the column, and `options` are
    that section's options for files. Dispersions come back as variances.
    """
    if series is not None and series not in SERIES:
        raise DataError(f"'{series}' is not a series. {suggest(series, SERIES)}")
    try:
        return read_file(Path(path).expanduser(), series, validate(FileOptions, options))
    except DataError as error:
        raise DataError(f"{path}: {error}") from None
