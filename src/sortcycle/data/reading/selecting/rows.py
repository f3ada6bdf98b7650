"""Keep the rows of one country, and those that `where`, `gender` and `age` ask for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sortcycle.config.countries import UNITED_STATES, find_country
from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.codes import PRICES, code_of
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.refusals import AbsentError, CountryError, choose_from, hint, listing, one_of
from sortcycle.data.reading.spelling import bare_key, key

COUNTRY_COLUMNS = ("countrycode", "country_code", "iso_code", "isocode", "iso3", "regioncode", "country")
AREA_COLUMNS = (
    *("country_name", "countryname", "country_or_area", "country_region", "countries", "cntry", "ctry", "cou"),
    *("iso", "iso2", "iso2c", "iso3c", "iso_3", "iso3_code", "ccode", "economy", "entity", "land", "pays", "país"),
    *("geo", "géo", "geo_labels", "geo_codes", "geo_code", "geography", "geopolitical_entity_reporting", "location"),
    *(
        "area",
        "area_code",
        "area_name",
        "ref_area",
        "ref_area_label",
        "reference_area",
        "region",
        "territory",
        "nation",
    ),
)
GROUP_COLUMNS = {"gender": ("gender", "sex"), "age": ("age", "age_group")}


def country_in(cell: Any) -> str | None:
    """The code of the country that a cell names, perhaps with a footnote mark."""
    found = isinstance(cell, str) and (find_country(cell[:100].rstrip("¹²³")) or find_country(bare_key(cell)))
    return found.code if found else None


class Country(NamedTuple):
    """The country that is wanted, by any of its names or by a file's own spelling."""

    name: str
    required: bool  # if not, a file of any one country will do

    def matches(self, cell: Any) -> bool:
        code = country_in(self.name)
        return key(self.name) in _keys(cell) or (code is not None and country_in(cell) == code)


def _keys(cell: Any) -> set[str]:
    """SDMX writes 'V: Current prices', and a workbook's date has a time of day, which nobody types."""
    text = "" if cell is None else str(cell).removesuffix(" 00:00:00")
    return {bare_key(text), *map(key, text.split(": ", 1))}


def _alike(cells: Sequence[Any], wanted: str) -> set[Any]:
    """Letter case and punctuation are ignored, unless they alone tell cells apart, as in -1 and 1, or _T and T."""
    whole = {cell: "" if cell is None else str(cell) for cell in cells}
    for texts in (whole, {cell: text.partition(": ")[0] for cell, text in whole.items()}):
        exact = {cell for cell, text in texts.items() if text == wanted and key(text) != text.casefold()}
        alike = {cell for cell, text in texts.items() if key(wanted) in (key(text), key(cell))}
        if found := exact or {cell for cell in alike if not texts[cell].startswith(("-", "_"))} or alike:
            return found
    return {cell for cell in cells if key(wanted) in _keys(cell)}


@dataclass
class Selection:
    table: Table
    where: dict[str, str]  # as the user set it
    chosen: dict[str, str] = field(default_factory=dict)
    columns: set[int] = field(default_factory=set)  # those that rows were chosen by
    asked: set[int] = field(default_factory=set)  # those of them that the user named
    areas: Sequence[int] = ()  # the columns of countries

    def present(self, *columns: int) -> list[Any]:
        rows = self.table.dated_rows()
        return list(dict.fromkeys(row.at(column) for column in columns for row in rows))

    def typed(self, cell: Any) -> str:
        """A cell as a hint gives it. An agency's code needs no name."""
        text = "" if cell is None else str(cell)
        return text if self.table.value_column is None or not code_of(text) else text.partition(": ")[0]

    def keep(self, name: str, columns: Sequence[int], cells: set[Any]) -> None:
        kept = {n for i in columns for n, row in enumerate(self.table.rows) if row.at(i) in cells}
        self.table = replace(self.table, rows=[self.table.rows[n] for n in sorted(kept)])
        self.chosen[name] = next((str(cell) for cell in map(self.table.rows[0].at, columns) if cell is not None), "")

    def by_value(self, name: str, columns: Sequence[int], wanted: str) -> None:
        self.columns.update(columns)
        self.asked.update(columns)
        if not (cells := _alike(self.present(*columns), wanted)):
            values = map(self.typed, self.present(columns[0]))
            hints = (hint(where=self.where | {name: v}) if name in self.where else hint(**{name: v}) for v in values)
            raise AbsentError(f"no row has {name} '{wanted}'. {one_of('where' if name in self.where else name, hints)}")
        self.keep(name, columns, cells)

    def by_country(self, columns: Sequence[int], country: Country) -> None:
        self.columns.update(columns)
        found = [cell for cell in self.present(*columns) if cell is not None]
        if cells := set(filter(country.matches, found)):
            return self.keep("country", columns, cells)
        if not found:
            return None
        if len(set(map(key, first := self.present(columns[0])))) > 1:
            hints = choose_from("country", (self.typed(cell) for cell in first if cell is not None))
            raise CountryError(f"no row has the country '{country.name}', or the file spells it otherwise. {hints}")
        if country.required:
            raise CountryError(
                f"it holds only '{found[0]}', and the country wanted is '{country.name}'. Use a file for that country. "
                f"If they are the same, or to insist on this file, set {hint(country=self.typed(found[0]))}."
            )
        self.chosen["country"] = str(found[0])
        said = f"The file holds only '{found[0]}', which is not known to be the United States."
        self.table = replace(self.table, assumptions=(*self.table.assumptions, said))


def _columns_holding(table: Table, country: Country) -> list[int]:
    """Columns of any name that hold the country, or the United States."""
    found = []
    for column, cells in table.filled(
        i for i in table.other_columns() if code_of(table.label(i)) not in PRICES
    ).items():
        texts = {cell for cell in cells if isinstance(cell, str) and cell[0].isalpha() and "$" not in cell}
        codes = texts != {"NO"} and all(len(text) == 2 and text.isupper() for text in texts)  # not a flag or an answer
        names = (text for text in texts if len(text) > 2 or text == "US" or codes)
        if any(country.matches(name) or country_in(name) == UNITED_STATES for name in names):
            found.append(column)
    return found


def select_rows(table: Table, options: FileOptions, country: Country) -> Selection:
    """A `where` on the country's own column overrides the country."""
    selection = Selection(table, options.where or {})
    where = {name: table.columns_called(name) for name in selection.where}
    if unknown := [name for name, columns in where.items() if not columns]:
        names = listing(map(table.label, table.other_columns()))
        raise AbsentError(f"`where` names '{unknown[0]}', but its columns are: {names}.")
    named, others = table.columns_named(COUNTRY_COLUMNS), set(table.other_columns())
    filled = table.filled(i for i in table.columns_named(AREA_COLUMNS) if i in others)
    coded = named or table.value_column is not None  # else a number under `land` or `area` is a quantity
    areas = [i for i, cells in filled.items() if coded or any(str(cell)[0].isalpha() for cell in cells)]
    selection.areas = named + areas
    own = [i for columns in where.values() for i in columns if i in (named or filled)]
    if named and not own:
        selection.by_country(selection.areas, country)
    for name, columns in where.items():
        selection.by_value(name, columns, selection.where[name])
    if own:
        selection.chosen.setdefault("country", str(selection.table.rows[0].at(own[0])))
    elif not named and (areas := areas or _columns_holding(selection.table, country)):
        selection.areas = areas
        selection.by_country(areas, country)
    for name, names in GROUP_COLUMNS.items():
        columns, wanted = table.columns_named(names), getattr(options, name)
        if columns and wanted is not None:
            selection.by_value(name, columns, wanted)
        elif columns and len(present := selection.present(columns[0])) == 1:
            selection.chosen[name] = str(present[0])
        elif wanted is not None:
            raise AbsentError(f"`{name}` is set, but it has no {name} column. Remove the option, or use `where`.")
        selection.columns.update(columns)
    return selection
