"""Search a file's sheets and tables for the one that holds a series."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.columns import Choice, UnnamedError, choose
from sortcycle.data.reading.formats import open_sheets
from sortcycle.data.reading.layout import find_tables
from sortcycle.data.reading.names import QUANTITIES, is_nominal, is_official, is_unrelated, names_another
from sortcycle.data.reading.recessions import cycle_columns
from sortcycle.data.reading.selection import Country, Selection, select_rows
from sortcycle.data.reading.sheets import Sheet
from sortcycle.data.reading.spelling import key, listing
from sortcycle.data.reading.table import AbsentError, Table
from sortcycle.errors import DataError

MAIN_SHEETS = ("agg", "data")  # of Kwon, Ma and Zimmermann's workbook and of the Penn World Table's
FERNALDS_SHEETS = {"quarterly", "annual", "capital_input_details"}  # his annual rates derive from the quarterly
NOTES_SHEET = re.compile("metadata|note|read_?me|info|legend|source|content")
REVENUE_HELP = (
    "it needs the revenue shares of the top 10% and the top 50% of firms. "
    "Name the columns top10 and top50, or set `column` and `top50_column`."
)


@dataclass
class Candidate:
    """One table, and what it holds of the series."""

    sheet_name: str
    sheet: Sheet
    number: int | None  # None if the sheet has no other table
    table: Table
    selection: Selection | None = None
    choices: dict[str | None, Choice] = field(default_factory=dict)  # by variable; none for peaks and troughs
    problem: DataError | None = None
    country: str | None = None  # if its title or its sheet's name is the country's

    @property
    def named(self) -> bool:
        return self.problem is None and all(choice.named for choice in self.choices.values())

    @property
    def official(self) -> bool:
        """Whether the series has a name that leaves no doubt, such as a publisher's code."""
        return any(is_official(v or "", [c.name]) and key(c.name) != v for v, c in self.choices.items())

    @property
    def unrelated(self) -> bool:
        """Whether nothing says that its one series is the one wanted, though it has a name."""
        return all(is_unrelated(v, [*c.names, *self.table.titles, self.sheet_name]) for v, c in self.choices.items())

    @property
    def heading(self) -> str:
        title = f", '{self.table.titles[-1][:40]}'" if self.table.titles else ""
        return f"{self.number} ({self.table.place}{title})"


def _revenue_choices(selection: Selection, options: FileOptions, country: Country) -> dict[str | None, Choice]:
    def named(variable: str, name: str | None) -> Choice | None:
        try:
            choice = choose(selection, variable, name, options, country)
        except (AbsentError, UnnamedError):
            if name is not None:
                raise
            return None
        return choice if choice.named else None

    top_10, top_50 = named("revenue_top10", options.column), named("revenue_top50", options.top50_column)
    second = top_50 or named("revenue_top50_10", None)
    if top_10 is None or second is None:
        raise AbsentError(REVENUE_HELP)
    return {"revenue_top10": top_10, "revenue_top50" if top_50 else "revenue_top50_10": second}


def _examine(found: Candidate, series: str | None, options: FileOptions, country: Country) -> Candidate:
    titles = (found.sheet_name, *(title.removeprefix("# ") for title in found.table.titles))
    found.country = next(filter(country.matches, titles), None)
    try:
        found.selection = selection = select_rows(found.table, options, country)
        if series == "revenue_shares":
            found.choices = _revenue_choices(selection, options, country)
        elif not (series == "recessions" and cycle_columns(found.table)):
            found.choices = {series: choose(selection, series, options.column, options, country)}
        placed = "country" in selection.chosen or found.country or any(c.country for c in found.choices.values())
        if options.country is not None and not placed:
            raise AbsentError("`country` is set, but it has no country column. Remove the option, or use `where`.")
    except DataError as problem:
        found.problem = problem
    return found


def _sheet_names(loaders: Mapping[str, Callable[[], Sheet]], wanted: str | None) -> list[str]:
    if wanted is None:
        main = ("quarterly",) if set(map(key, loaders)) >= FERNALDS_SHEETS else MAIN_SHEETS
        return [name for name in loaders if key(name) in main] or list(loaders)
    names = [wanted] if wanted in loaders else [name for name in loaders if key(name) == key(wanted)]
    if not names:
        remedy = "Remove `sheet`." if "" in loaders else f"Choose from: {listing(loaders)}"
        raise DataError(f"it has no sheet '{wanted}'. {remedy}")
    return names


def _candidates(name: str, sheet: Sheet, options: FileOptions) -> Iterator[Candidate]:
    tables = find_tables(sheet, options.date_column)
    if options.table is not None and options.table > len(tables):
        raise DataError(f"`table` is {options.table}, but it has only {len(tables)}. Lower it.")
    for number, table in enumerate(tables, start=1):
        if options.table in (None, number):
            yield Candidate(name, sheet, number if len(tables) > 1 else None, table)


def _contenders(found: list[Candidate], series: str | None) -> list[Candidate]:
    """The tables that could hold the series. A recognised name outranks only columns that show no sign of being it."""
    possible = [one for one in found if not isinstance(one.problem, AbsentError)]
    if any(one.named for one in possible):
        possible = [one for one in possible if not isinstance(one.problem, UnnamedError)]
    if any(one.named and one.official for one in possible):
        possible = [one for one in possible if one.problem or one.named or not one.unrelated]
    if len(possible) > 1:
        titled = [one for one in possible if one.named or not names_another(series, list(one.table.titles[-1:]))]
        if series in QUANTITIES:
            titled = [one for one in titled if not is_nominal([*one.table.titles[-1:], one.sheet_name])]
        possible = [one for one in titled if one.country] or titled or possible
    return possible


def _where(one: Candidate) -> str:
    sheet, table = f"sheet '{one.sheet_name}'" * bool(one.sheet_name), f"table {one.number}" * bool(one.number)
    return f"{', '.join(filter(None, (sheet, table)))}: " * bool(sheet or table)


def search(path: Path | str, series: str | None, options: FileOptions, country: Country) -> Candidate:
    loaders = open_sheets(path, options.encoding)
    names = _sheet_names(loaders, options.sheet)
    found: list[Candidate] = []
    problems = []
    for name in names:
        sheet = loaders[name]()
        try:
            found += [_examine(one, series, options, country) for one in _candidates(name, sheet, options)]
        except DataError as problem:
            problems.append(f"sheet '{name}': {problem}" if name else str(problem))
    possible = _contenders(found, series)
    if len(sheets := dict.fromkeys(one.sheet_name for one in possible)) > 1:
        raise DataError(f"several sheets could hold the series. Set `sheet`. Choose from: {listing(sheets)}")
    if len(possible) > 1:
        raise DataError(
            f"{_where(replace(possible[0], number=None))}several tables could hold the series. "
            f"Set `table` to one of: {listing(one.heading for one in possible)} "
            "If they are one, remove what parts them."
        )
    if not possible or possible[0].problem:
        raise DataError(" ".join([f"{_where(one)}{one.problem}" for one in possible or found][-3:] or problems[-3:]))
    others = [name for name in loaders if name not in names and not NOTES_SHEET.search(key(name))]
    if others and options.sheet is None and not possible[0].named:
        said = f"The sheet '{possible[0].sheet_name}' is taken to hold the series, and not any of: {listing(others)}"
        possible[0].table = replace(possible[0].table, assumptions=(*possible[0].table.assumptions, said))
    return possible[0]
