"""Stage 3: among a file's tables, select the one that holds a series, and in it the rows and the column."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import names
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.finding import Contents
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.numbers import is_text
from sortcycle.data.reading.refusals import (
    AbsentError,
    CountryError,
    UnnamedError,
    choose_from,
    hint,
    listing,
    one_of,
)
from sortcycle.data.reading.selecting.columns import Choice, choose, naming_columns
from sortcycle.data.reading.selecting.country import country_of
from sortcycle.data.reading.selecting.hints import tables_worth_offering
from sortcycle.data.reading.selecting.rows import Selection, Trial
from sortcycle.data.reading.spelling import LONGEST_NAME, key
from sortcycle.errors import DataError
from sortcycle.notes import reading

REVENUE_SHARES = ("revenue_top10", "revenue_top50", "revenue_top50_10")
CYCLE_SUFFIXES = ("", "_month", "_date", "_quarter", "_year")


@dataclass
class Candidate(Selection):
    """One table, and what it holds of the series."""

    choices: dict[str | None, Choice] = field(default_factory=dict)  # by variable
    cycles: tuple[int, int] | None = None  # the columns of peaks and troughs, in place of a choice
    named: bool = False  # by the user, or by a name that is recognised
    country: str | None = None  # as the file spells it, if it does
    problem: DataError | None = None

    @property
    def labels(self) -> list[Label]:
        return [label for choice in self.choices.values() for label in choice.labels]

    def examine(self, series: str | None) -> None:
        self.narrow()
        pairs = ([self.table.columns_named([name + end]) for name in ("peak", "trough")] for end in CYCLE_SUFFIXES)
        self.cycles = next(((p[0], t[0]) for p, t in pairs if p and t), None) if series == "recessions" else None
        if series == "revenue_shares":
            self._choose_revenue_shares()
        elif not self.cycles:
            self.choices = {series: choose(self, series, self.options.column)}
        self.named = all(choice.named for choice in self.choices.values())
        texts = [name for one in self.choices.values() for name in self.table.names[one.columns[0]]]
        self.country = self.chosen.get("country") or next(filter(self.is_country, texts + self.table.headings), None)

    def _choose_revenue_shares(self) -> None:
        asked = {"revenue_top10": self.options.column, "revenue_top50": self.options.top50_column}
        for variable in REVENUE_SHARES:
            with suppress(*(() if asked.get(variable) else (AbsentError, UnnamedError))):
                if len(self.choices) < 2 and (choice := choose(self, variable, asked.get(variable))).named:
                    self.choices[variable] = choice
        if len(self.choices) < 2 or "revenue_top10" not in self.choices:
            remedy = "Name the columns top10 and top50, or set `column` and `top50_column`."
            raise AbsentError(f"it needs the revenue shares of the top 10% and the top 50% of firms. {remedy}")

    def is_unrelated(self) -> bool:
        """Whether nothing says that its one series is the one wanted, though it has a name."""
        own = {
            v: [c.name, *(x.words for x in c.labels if x.informs or not x.coded), *self.table.headings]
            for v, c in self.choices.items()
        }
        return not (self.problem or self.named) and all(names.is_unrelated(v, texts) for v, texts in own.items())


def _contenders(found: list[Candidate], series: str | None) -> list[Candidate]:
    """The tables that could hold the series. A recognised name outranks only columns that show no sign of being it."""
    possible = [one for one in found if not isinstance(one.problem, AbsentError)]
    if possible and not any(one.named or one.country or one.problem for one in possible):  # a blind guess has rivals
        possible += [one for one in found if isinstance(one.problem, CountryError) and not one.wanted]
    if any(one.country and one.options.country for one in possible):
        possible = [one for one in possible if one.country or one.problem]
    if named := [(variable or "", c.name) for one in possible if one.named for variable, c in one.choices.items()]:
        coded = any(names.is_official(variable, [name]) and key(name) != variable for variable, name in named)
        possible = [o for o in possible if not (isinstance(o.problem, UnnamedError) or (coded and o.is_unrelated()))]
    titled = [one for one in possible if one.named or not names.names_another(series, [*one.table.titles[-1:]])]
    if series in names.QUANTITIES:
        titled = [one for one in titled if not names.is_nominal([*one.table.titles[-1:], one.table.sheet.name])]
    return [one for one in titled if any(map(one.is_country, one.table.headings))] or titled or possible


def _completions(found: Candidate, given: str) -> Iterator[str]:
    """The names that hold `given` as a code, as in 'Output [NY.GDP]', or that are long and begin with it."""
    texts = (*found.table.names, *found.table.filled(naming_columns(found)).values())
    for name in dict.fromkeys(filter(is_text, (name for own in texts for name in own))):
        parts = re.split(r": |[][()]", str(name)[:LONGEST_NAME])
        long = [p for p in (parts[0], parts[-1]) if " " in p.strip() or len(p) > 20] + ([name] if " " in given else [])
        if key(given) and (key(given) in map(key, parts) or any(key(part).startswith(key(given)) for part in long)):
            yield name


def _table_hint(table: Table) -> str:
    place = ", ".join((table.place, *table.titles[-1:]))[:60]
    return f"{hint(sheet=table.sheet.name or None, table=table.number)} ({place})"


def _offer_tables(possible: list[Candidate], series: str | None, option: str, hint_for: Callable[[Table], str]) -> str:
    if working := tables_worth_offering(possible, series):
        return one_of(option, map(hint_for, working))
    places = listing(one.table.prefix.removesuffix(": ") for one in possible)
    return f"None of these is known to hold {series}: {places}. If one does, choose it with `{option}`."


def attempt(selection: Selection, variable: str | None, added: dict[str, Any]) -> Candidate:
    """The variable in one table, with some options added."""
    found = Candidate(selection.table, selection.options.model_copy(update=added), selection.wanted)
    found.narrow()
    asked = (
        found.options.column if "column" in added or variable not in REVENUE_SHARES[1:] else found.options.top50_column
    )
    found.choices = {variable: choose(found, variable, asked)}
    if not found.chosen.get("country"):
        found.country = country_of(found, found.labels)
    return found


def select_series(
    contents: Contents, series: str | None, options: FileOptions, country: str | None, trial: Trial
) -> Candidate:
    found = [Candidate(table, options, options.country or country, trial) for table in contents.tables]
    for one in found:
        try:
            one.examine(series)
        except DataError as problem:
            one.problem = problem
    if not (possible := _contenders(found, series)) and options.column:
        whole = list(dict.fromkeys(name for one in found for name in _completions(one, options.column)))
        if len(whole) == 1 and whole != [options.column]:
            completed = options.model_copy(update={"column": whole[0]})
            return replace(
                select_series(contents, series, completed, country, trial), options=options
            )  # only a name insists
        if whole and options.column not in whole:
            raise DataError(f"several of its names fit '{options.column}'. {choose_from('column', whole)}")
    if len({one.table.sheet.name for one in possible}) > 1:
        hints = _offer_tables(possible, series, "sheet", lambda table: hint(sheet=table.sheet.name))
        raise DataError(f"several sheets could hold the series. {hints}")
    if len(possible) > 1:
        hints = _offer_tables(possible, series, "table", _table_hint)
        raise DataError(f"several tables could hold the series, or a row parts one in two. {hints}")
    if not possible or possible[0].problem:
        others = [f"It has other sheets. {choose_from('sheet', contents.unread)}"] if contents.unread else []
        raise DataError("\n".join([f"{one.table.prefix}{one.problem}" for one in possible or found][-3:] + others))
    if not (chosen := possible[0]).country:
        chosen.country = country_of(chosen, chosen.labels)
    if contents.unread and not chosen.named:
        chosen.table = chosen.table.assuming(reading.sheets_unread(listing(contents.unread)))
    return chosen
