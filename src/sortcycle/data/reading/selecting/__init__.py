"""Stage 3: among a file's tables, select the one that holds a series, and in it the rows and the column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import names
from sortcycle.data.reading.finding import Contents
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.numbers import is_text
from sortcycle.data.reading.refusals import AbsentError, CountryError, UnnamedError, choose_from, hint, listing, one_of
from sortcycle.data.reading.selecting.columns import Choice, choose, naming_columns
from sortcycle.data.reading.selecting.rows import Country, Selection, country_in, select_rows
from sortcycle.data.reading.spelling import LONGEST_NAME, key
from sortcycle.errors import DataError

CYCLE_SUFFIXES = ("", "_month", "_date", "_quarter", "_year")
REVENUE_HELP = (
    "it needs the revenue shares of the top 10% and the top 50% of firms. "
    "Name the columns top10 and top50, or set `column` and `top50_column`."
)


@dataclass
class Candidate:
    """One table, and what it holds of the series."""

    table: Table
    wanted: Country
    selection: Selection | None = None
    choices: dict[str | None, Choice] = field(default_factory=dict)  # by variable
    cycles: tuple[int, int] | None = None  # the columns of peaks and troughs, in place of a choice
    country: str | None = None  # as the file spells it
    problem: DataError | None = None
    assumptions: list[str] = field(default_factory=list)

    @property
    def titles(self) -> list[str]:
        return [*(title.removeprefix("# ") for title in self.table.titles), *filter(None, [self.table.sheet.name])]

    @property
    def titled(self) -> str | None:
        """Its title or its sheet's name, if that is the country's."""
        return next(filter(self.wanted.matches, self.titles), None)

    @property
    def named(self) -> bool:
        return self.problem is None and all(choice.named for choice in self.choices.values())

    @property
    def official(self) -> bool:
        """Whether the series has a name that leaves no doubt, such as a publisher's code."""
        return any(names.is_official(v or "", [c.name]) and key(c.name) != v for v, c in self.choices.items())

    @property
    def unrelated(self) -> bool:
        """Whether nothing says that its one series is the one wanted, though it has a name."""
        own = {v: [label.words for label in c.names] or [c.name] for v, c in self.choices.items()}
        return all(names.is_unrelated(variable, texts + self.titles) for variable, texts in own.items())

    @property
    def place(self) -> str:
        sheet, number = self.table.sheet.name, self.table.number
        return ", ".join(filter(None, (sheet and f"sheet '{sheet}'", number and f"table {number}")))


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


def _examine(table: Table, series: str | None, options: FileOptions, country: Country) -> Candidate:
    found = Candidate(table, country)
    try:
        found.selection = selection = select_rows(table, options, country)
        if series == "recessions":
            pairs = ([table.columns_named([name + suffix]) for name in ("peak", "trough")] for suffix in CYCLE_SUFFIXES)
            found.cycles = next(((peaks[0], troughs[0]) for peaks, troughs in pairs if peaks and troughs), None)
        if series == "revenue_shares":
            found.choices = _revenue_choices(selection, options, country)
        elif not found.cycles:
            found.choices = {series: choose(selection, series, options.column, options, country)}
        by_name = next((choice.country for choice in found.choices.values()), None)
        found.country = selection.chosen.get("country") or by_name or found.titled
    except DataError as problem:
        found.problem = problem
    return found


def _contenders(found: list[Candidate], series: str | None, options: FileOptions) -> list[Candidate]:
    """The tables that could hold the series. A recognised name outranks only columns that show no sign of being it."""
    possible = [one for one in found if not isinstance(one.problem, AbsentError)]
    if possible and not any(one.named or one.country or one.problem for one in possible):  # else it is a blind guess
        possible += [one for one in found if isinstance(one.problem, CountryError) and not one.wanted.required]
    if options.country is not None and any(one.country for one in possible):
        possible = [one for one in possible if one.country or one.problem]
    if any(one.named for one in possible):
        possible = [one for one in possible if not isinstance(one.problem, UnnamedError)]
    if any(one.named and one.official for one in possible):
        possible = [one for one in possible if one.problem or one.named or not one.unrelated]
    if len(possible) > 1:
        titled = [one for one in possible if one.named or not names.names_another(series, [*one.table.titles[-1:]])]
        if series in names.QUANTITIES:
            titled = [one for one in titled if not names.is_nominal([*one.table.titles[-1:], one.table.sheet.name])]
        possible = [one for one in titled if one.titled] or titled or possible
    return possible


def _completions(found: list[Candidate], given: str) -> Iterator[str]:
    """The names that hold `given` as a code, as in 'Output [NY.GDP]', or that are long and begin with it."""
    for one in found:
        cells = one.table.filled(naming_columns(one.selection)).values() if one.selection else ()
        for name in dict.fromkeys(filter(is_text, (name for own in (*one.table.names, *cells) for name in own))):
            parts = re.split(r": |[][()]", str(name)[:LONGEST_NAME])
            described = [part for part in (parts[0], parts[-1]) if " " in part.strip() or len(part) > 20]
            starts = map(key, described + [name] * (" " in given))
            if key(given) in map(key, parts) or any(start.startswith(key(given)) for start in starts):
                yield name


def _require_no_other_country(found: Candidate, options: FileOptions) -> None:
    """A file that does not place its series is taken to be of the country wanted, unless it names another."""
    texts = [label.text for choice in found.choices.values() for label in (*choice.names, *choice.labels)]
    shortest = 4 if options.country is None else 3
    other = next((text for text in texts + found.titles if len(text) >= shortest and country_in(text)), None)
    if other and options.country is not None and other != options.column:
        raise DataError(
            f"it names '{other}', and the country wanted is '{options.country}'. Use a file for that country, or set "
            f"{hint(country=other)}."
        )
    if other and found.wanted.required:
        found.assumptions.append(f"It names '{other}', but is taken to be of {country_name(found.wanted.name)}.")
    found.country = options.country and (country_in(options.country) or options.country)


def select_series(contents: Contents, series: str | None, options: FileOptions, scenario: str | None) -> Candidate:
    """Without a country, a file of several gives the United States, and a file of one gives that one."""
    country = Country(options.country or scenario or UNITED_STATES, bool(options.country or scenario))
    found = [_examine(table, series, options, country) for table in contents.tables]
    if not (possible := _contenders(found, series, options)) and key(options.column or ""):
        whole = list(dict.fromkeys(_completions(found, options.column or "")))
        if len(whole) > 1 and options.column not in whole:
            raise DataError(f"several of its names fit '{options.column}'. {choose_from('column', whole)}")
        if len(whole) == 1 and whole != [options.column]:
            return select_series(contents, series, options.model_copy(update={"column": whole[0]}), scenario)
    if len(sheets := dict.fromkeys(one.table.sheet.name for one in possible)) > 1:
        raise DataError(f"several sheets could hold the series. {choose_from('sheet', sheets)}")
    if len(possible) > 1:
        hints = (
            f"{hint(sheet=t.sheet.name or None, table=t.number)} ({', '.join((t.place, *t.titles[-1:]))[:60]})"
            for t in (one.table for one in possible)
        )
        raise DataError(
            f"several tables could hold the series. If they are one, remove what parts them. {one_of('table', hints)}"
        )
    if not possible or possible[0].problem:
        problems = [f"{one.place}{': ' * bool(one.place)}{one.problem}" for one in possible or found][-3:]
        unread = [f"It has other sheets. {choose_from('sheet', contents.unread)}"] * bool(contents.unread)
        raise DataError("\n".join(problems + unread * (not possible)))
    (chosen,) = possible
    if not chosen.country:
        _require_no_other_country(chosen, options)
    if contents.unread and not chosen.named:
        said = (
            f"The sheet '{chosen.table.sheet.name}' is taken to hold the series, and not: {listing(contents.unread)}."
        )
        chosen.assumptions.append(said)
    return chosen
