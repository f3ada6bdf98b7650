"""Keep the rows of one country, and those that `where`, `gender` and `age` ask for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sortcycle.config.countries import UNITED_STATES, country_in
from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.codes import PRICES, Label, code_of
from sortcycle.data.reading.finding.table import MOST_LABELS, Table
from sortcycle.data.reading.refusals import AbsentError, CountryError, choose_from, hint, listing, one_of
from sortcycle.data.reading.spelling import key
from sortcycle.notes import reading

COUNTRY_COLUMNS = ("countrycode", "country_code", "iso_code", "isocode", "iso3", "regioncode", "country")
AREA_COLUMNS = (
    *("country_name", "countryname", "country_or_area", "country_region", "countries", "cntry", "ctry", "cou", "iso"),
    *("iso2", "iso2c", "iso3c", "iso_3", "iso3_code", "ccode", "economy", "entity", "land", "pays", "país", "nation"),
    *("geo", "géo", "geo_labels", "geo_codes", "geo_code", "geography", "geopolitical_entity_reporting", "location"),
    *("area", "area_code", "area_name", "ref_area", "ref_area_label", "reference_area", "region", "territory"),
)
GROUP_COLUMNS = {"gender": ("gender", "sex"), "age": ("age", "age_group")}


def _alike(cells: Sequence[Any], wanted: str) -> set[Any]:
    """Letter case and punctuation are ignored, unless they alone tell cells apart, as in -1 and 1, or _T and T.

    Either half of SDMX's 'V: Current prices' will do, and a workbook's date needs no time of day.
    """
    whole = {cell: "" if cell is None else str(cell).removesuffix(" 00:00:00") for cell in cells}
    for texts in (whole, *({cell: text.split(": ", 1)[half] for cell, text in whole.items()} for half in (0, -1))):
        exact = {cell for cell, text in texts.items() if text == wanted and key(text) != text.casefold()}
        alike = {cell for cell, text in texts.items() if key(wanted) in (key(text), key(cell))}
        if found := exact or {cell for cell in alike if not texts[cell].startswith(("-", "_"))} or alike:
            return found
    return set()


@dataclass
class Selection:
    """A table, as it is narrowed to the rows that were asked for."""

    table: Table
    options: FileOptions
    wanted: str | None  # the country; without one, a file of several gives the United States
    trial: "Trial | None" = None  # see hints.py
    chosen: dict[str, str] = field(default_factory=dict)  # the value that was kept, by what it is a value of
    asked: set[int] = field(default_factory=set)  # the columns that the user chose rows by
    areas: Sequence[int] = ()  # the columns of countries

    def is_country(self, cell: Any) -> bool:
        """Whether a cell names the country wanted: by any of its names, or as the user spelled it."""
        wanted = self.wanted or UNITED_STATES
        return bool(country_in(cell) == code if (code := country_in(wanted)) else _alike([cell], wanted))

    def present(self, *columns: int) -> list[Any]:
        rows = self.table.dated_rows()
        return list(dict.fromkeys(row.at(column) for column in columns for row in rows))

    def label(self, column: int, cell: Any) -> Label:
        dimension = column < (self.table.value_column or 0) and self.table.label(column).lower() != "variable"
        return Label(str(cell), self.table.label(column), dimension)

    def typed(self, cell: Any) -> str:
        """A cell as a hint gives it. An agency's code needs no name."""
        text = "" if cell is None else str(cell)
        return text if self.table.value_column is None else text.partition(": ")[0]

    def where(self, cells: dict[str, Any]) -> dict[str, str]:
        """The option for a hint. It keeps the user's earlier `where`, since pasting it replaces that."""
        return (self.options.where or {}) | {name: self.typed(cell) for name, cell in cells.items()}

    def keep(self, name: str, columns: Sequence[int], cells: set[Any]) -> None:
        rows = [row for row in self.table.rows if not cells.isdisjoint(map(row.at, columns[:MOST_LABELS]))]
        self.table = replace(self.table, rows=rows)
        self.chosen[name] = next((str(cell) for cell in map(rows[0].at, columns) if cell is not None), "")

    def by_value(self, name: str, columns: Sequence[int], wanted: str) -> None:
        self.asked.update(columns)
        if not (cells := _alike(self.present(*columns), wanted)):
            values, by_where = self.present(columns[0]), name in (self.options.where or {})
            hints = one_of("where", (hint(where=self.where({name: cell})) for cell in values))
            raise AbsentError(f"no row has {name} '{wanted}'. {hints if by_where else choose_from(name, values)}")
        self.keep(name, columns, cells)

    def by_country(self, columns: Sequence[int]) -> None:
        self.areas, found = columns, [cell for cell in self.present(*columns) if cell is not None]
        first = [self.typed(cell) for cell in self.present(columns[0]) if cell is not None] or found[:1]
        if cells := set(filter(self.is_country, found)):
            self.keep("country", columns, cells)
        elif len(set(map(key, self.present(columns[0])))) > 1 or (found and self.wanted):
            cause = f"it holds only '{found[0]}', not" if len(first) == 1 else "no row has the country"
            known = country_in(self.wanted or UNITED_STATES) and all(map(country_in, first))
            advice = "Use a file that has it, or another country." if known else "The file may spell it otherwise."
            remedy = f"{advice} {choose_from('country', first)}"
            raise CountryError(f"{cause} '{self.wanted or UNITED_STATES}'. {remedy}")
        elif found:
            self.chosen["country"] = str(found[0])
            self.table = self.table.assuming(reading.only_country(str(found[0])))

    def holds_country(self, cells: list[Any]) -> bool:
        """Whether a column of any name holds the country, or the United States."""
        texts = {cell for cell in cells if isinstance(cell, str) and cell[0].isalpha() and "$" not in cell}
        codes = texts != {"NO"} and all(len(text) == 2 and text.isupper() for text in texts)  # not a flag or an answer
        names = (text for text in texts if len(text) > 2 or text == "US" or codes)
        return any(self.is_country(name) or country_in(name) == UNITED_STATES for name in names)

    def narrow(self) -> None:
        """A `where` on the country's own column overrides the country."""
        table, asked, others = self.table, self.options.where or {}, self.table.other_columns()
        where = {name: table.columns_called(name) for name in asked}
        if unknown := [name for name, columns in where.items() if not columns]:
            raise AbsentError(
                f"`where` names '{unknown[0]}', but its columns are: {listing(map(table.label, others))}."
            )
        named, areas = table.columns_named(COUNTRY_COLUMNS), sorted({*table.columns_named(AREA_COLUMNS)} & {*others})
        self.areas, own = named + areas, [i for columns in where.values() for i in columns if i in (named or areas)]
        if named and not own:
            self.by_country(named + areas)
        for name, columns in where.items():
            self.by_value(name, columns, asked[name])
        if own:
            self.chosen.setdefault("country", str(self.table.rows[0].at(own[0])))
        elif not named:  # a number under `land` or `area` is a quantity, and LR under `prices` is not Liberia
            filled = self.table.filled(i for i in others if code_of(table.label(i)) not in PRICES)
            lettered = [i for i in areas if table.value_column or any(str(cell)[0].isalpha() for cell in filled[i])]
            self.areas = lettered or [i for i, cells in filled.items() if self.holds_country(cells)]
            if self.areas:
                self.by_country(self.areas)
        for name, names in GROUP_COLUMNS.items():
            columns, wanted = table.columns_named(names), getattr(self.options, name)
            if wanted is not None and not columns:
                raise AbsentError(f"`{name}` is set, but it has no {name} column. Remove the option, or use `where`.")
            if columns and (wanted is not None or len(self.present(columns[0])) == 1):
                self.by_value(name, columns, self.typed(self.present(columns[0])[0]) if wanted is None else wanted)


# How many doubts remain about a variable once some options are added; None if they do not lead to it.
Trial = Callable[[Selection, str | None, dict[str, Any]], int | None]
