"""Keep the rows of one country, gender and age group, and those that `where` asks for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.dates import looks_like_date
from sortcycle.data.reading.sheets import Row
from sortcycle.data.reading.spelling import bare_key, key, listing
from sortcycle.data.reading.table import AbsentError, Table
from sortcycle.errors import DataError

COUNTRY_COLUMNS = ("countrycode", "country_code", "iso_code", "isocode", "iso3", "regioncode", "country")
AREA_COLUMNS = (
    *(
        "country_name",
        "countryname",
        "country_or_area",
        "country_region",
        "countries",
        "cntry",
        "ctry",
        "cou",
        "nation",
    ),
    *("iso", "iso2", "iso2c", "iso3c", "iso_3", "iso3_code", "ccode", "economy", "entity", "land", "pays", "país"),
    *("geo", "geo_labels", "geo_codes", "geo_code", "geography", "geopolitical_entity_reporting", "location"),
    *("area", "area_code", "area_name", "ref_area", "ref_area_label", "reference_area", "region", "territory"),
)
GROUP_COLUMNS = {"gender": ("gender", "sex"), "age": ("age", "age_group")}
UNITED_STATES = frozenset(("usa", "us", "u_s", "u_s_a", "united_states", "united_states_of_america"))


@dataclass(frozen=True)
class Country:
    """The country that is wanted."""

    name: str
    spellings: frozenset[str]
    required: bool  # if not, a file of any one country will do

    @classmethod
    def wanted(cls, scenario: Sequence[str], option: str | None) -> "Country":
        own = _with_synonyms(scenario or ["USA"])
        if option is None:
            return cls(scenario[0] if scenario else "USA", own, bool(scenario))
        return cls(option, own if key(option) in own else _with_synonyms([option]), True)

    def matches(self, cell: Any) -> bool:
        """The OECD writes 'USA: United States'."""
        if cell is None:
            return False
        return not self.spellings.isdisjoint({key(cell), bare_key(cell), *map(key, str(cell).split(":")[:2])})


def _with_synonyms(names: Iterable[str]) -> frozenset[str]:
    keys = frozenset(map(key, names))
    return keys | UNITED_STATES if keys & UNITED_STATES else keys


@dataclass
class Selection:
    table: Table
    chosen: dict[str, str] = field(default_factory=dict)
    columns: set[int] = field(default_factory=set)  # those that rows were chosen by

    def data_rows(self) -> list[Row]:
        when = self.table.date_column
        return [row for row in self.table.rows if when is None or looks_like_date(row.at(when))]

    def present(self, column: int) -> list[Any]:
        return list(dict.fromkeys(row.at(column) for row in self.data_rows()))

    def keep(self, name: str, columns: Sequence[int], cells: set[Any]) -> bool:
        kept = {n for i in columns for n, row in enumerate(self.table.rows) if row.at(i) in cells}
        rows = [self.table.rows[n] for n in sorted(kept)]
        if rows:
            self.table, self.chosen[name] = replace(self.table, rows=rows), str(rows[0].at(columns[0]))
        return bool(rows)

    def by_value(self, name: str, columns: Sequence[int], wanted: str | None, option: str) -> None:
        self.columns.update(columns)
        present = self.present(columns[0])
        if wanted is None and len(set(map(key, present))) <= 1:
            self.chosen |= {name: str(present[0])} if present else {}
            return
        cells = {cell for column in columns for cell in self.present(column) if cell is not None}
        exact = {cell for cell in cells if str(cell) == wanted and key(cell) != str(cell).casefold()}  # -1 is not 1
        alike = {cell for cell in cells if wanted is not None and key(wanted) in _keys(cell)}
        if not self.keep(name, columns, exact or alike):
            problem = f"it holds several values of {name}" if wanted is None else f"no row has {name} '{wanted}'"
            kind = DataError if wanted is None else AbsentError
            raise kind(f"{problem}. Set `{option}`. Choose from: {listing(present)}")

    def by_country(self, columns: Sequence[int], country: Country) -> None:
        self.columns.update(columns)
        rows = self.data_rows()
        present = {column: list(dict.fromkeys([row.at(column) for row in rows])) for column in columns}
        cells = {cell for own in present.values() for cell in own if country.matches(cell)}
        matching = [column for column in columns if not cells.isdisjoint(present[column])]
        if cells and self.keep("country", matching, cells):
            self.chosen["country"] = str(self.table.rows[0].at(columns[0]) or self.chosen["country"])
            return
        found = [cell for own in present.values() for cell in own if cell is not None]
        if not found:
            return
        if len(set(map(key, present[columns[0]]))) > 1:
            raise AbsentError(
                f"no row has country '{country.name}'. If the file spells it otherwise, set `country` to that. "
                f"It has: {listing(present[columns[0]])}"
            )
        if country.required:
            raise AbsentError(
                f"it holds only '{found[0]}', and the country wanted is '{country.name}'. Use a file for that country. "
                f"If they are the same, or to insist on this file, set `country: {found[0]}`."
            )
        self.chosen["country"] = str(found[0])
        said = f"The file holds only '{found[0]}', which is not known to be the United States."
        self.table = replace(self.table, assumptions=(*self.table.assumptions, said))


def _keys(cell: Any) -> set[str]:
    """A workbook's date has a time of day, which nobody types."""
    return {key(cell), key(str(cell).removesuffix(" 00:00:00"))}


def _holding_labels(selection: Selection, columns: list[int]) -> list[int]:
    """A column such as `area` or `land` may hold a quantity instead."""
    return [i for i in columns if any(isinstance(cell, str) and cell[0].isalpha() for cell in selection.present(i))]


def _columns_holding(selection: Selection, country: Country) -> list[int]:
    """Columns of any name that hold the country, or the United States."""
    either = replace(country, spellings=country.spellings | UNITED_STATES)
    found = []
    for column, cells in selection.table.filled(selection.table.other_columns()).items():
        texts = {cell for cell in cells if isinstance(cell, str) and cell[0].isalpha() and "$" not in cell}
        codes = texts != {"NO"} and all(len(text) == 2 and text.isupper() for text in texts)  # not a flag or an answer
        if any(either.matches(text) for text in texts if len(text) > 2 or text == "US" or codes):
            found.append(column)
    return found


def select_rows(table: Table, options: FileOptions, country: Country) -> Selection:
    """A `where` on the country's own column overrides the country."""
    selection, where = Selection(table), {}
    for name in options.where or {}:
        if (column := table.column(name)) is None:
            raise AbsentError(
                f"`where` names '{name}', but its columns are: {listing(map(table.label, table.other_columns()))}"
            )
        where[name] = column
    named, areas = table.columns_named(COUNTRY_COLUMNS), table.columns_named(AREA_COLUMNS)
    areas = [column for column in areas if column != table.date_column and column not in table.periods]
    own = [column for column in where.values() if column in (named or areas)]
    if named and not own:
        selection.by_country(named + areas, country)
    for name, column in where.items():
        selection.by_value(name, [column], (options.where or {})[name], "where")
    if own:
        selection.chosen.setdefault("country", str(selection.table.rows[0].at(own[0])))
    elif not named and (areas := _holding_labels(selection, areas) or _columns_holding(selection, country)):
        selection.by_country(areas, country)
    for name, names in GROUP_COLUMNS.items():
        wanted = getattr(options, name)
        if columns := table.columns_named(names):
            selection.by_value(name, columns, wanted, name)
        elif wanted is not None:
            raise AbsentError(f"`{name}` is set, but it has no {name} column. Remove the option, or use `where`.")
    return selection
