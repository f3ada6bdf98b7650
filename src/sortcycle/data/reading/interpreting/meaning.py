"""All that a file says about a series, and whether that fits the series that is wanted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from sortcycle.config.countries import UNITED_STATES
from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import codes, names
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.names import is_official, says
from sortcycle.data.reading.refusals import hint
from sortcycle.data.reading.selecting.rows import Country
from sortcycle.data.reading.spelling import key
from sortcycle.errors import DataError


@dataclass(frozen=True)
class Description:
    variable: str | None
    name: str
    labels: list[Label]  # of its column or its rows: names, codes and units
    titles: list[str]  # of its table and sheet, which may describe other columns too
    footnotes: list[str]
    in_percent: bool

    @property
    def names(self) -> list[str]:
        return [label.words for label in self.labels]

    @property
    def official(self) -> bool:
        """Whether the name is a publisher's code, whose unit is known."""
        return is_official(self.variable or "", [name for name in self.names if name.lower() != self.variable])

    def under(self, headers: tuple[str, ...]) -> list[Label]:
        return [label for label in self.labels if codes.code_of(label.header) in headers]

    def states(self, pattern: re.Pattern[str]) -> Label | None:
        """A statement that no option overrides: an agency's code, or a cell in a column of transformations."""
        stated = (label for label in self.labels if label.meaning or label in self.under(codes.TRANSFORMATION))
        return next((label for label in stated if says(pattern, [label.words])), None)

    def quote(self, text: str) -> str:
        """One of `names` or `titles`, as the file has it."""
        return str(next((label for label in self.labels if label.words == text), Label(text)))


def _not_real(about: Description) -> str | None:
    """The text that says so. A price base settles it, then the series' own labels, and last the titles."""
    if wrong := says(names.NOT_A_QUANTITY, about.names * (not about.official)):
        return wrong
    if basis := [label.words for label in about.under(codes.PRICES) if label.meaning != "not applicable"]:
        return says(names.CURRENT_PRICES, basis) or (None if says(names.REAL, basis) else basis[0])
    stated = [label.words for label in about.labels if label.header and not says(names.REAL, [label.words])]
    if about.official or says(names.REAL, about.names):
        return says(names.CURRENT_PRICES, stated)
    titles = [] if says(names.REAL, about.titles) else about.titles
    return says(names.NOMINAL, about.names) or says(names.CURRENT_PRICES, titles)


def _prices(about: Description, options: FileOptions) -> Iterator[str]:
    """What the file states about prices is believed, unless the user insists. What it leaves unsaid is assumed."""
    variable, asked = about.variable, [options.column or ""]
    if wrong := _not_real(about):
        if not (options.real or names.is_nominal(asked) or says(names.NOT_A_QUANTITY, asked)):
            raise DataError(
                f"{about.quote(wrong)} says that it is not real {variable}. Supply it in constant or chained prices. "
                "To use it all the same, set `real: true`."
            )
        yield f"'{about.name}' is taken as real {variable}, though {about.quote(wrong)} suggests otherwise."
    elif not (options.real or about.official or says(names.REAL, about.names + about.titles)):
        fred = about.name in names.FRED_NOMINAL
        doubt = "FRED's series of that name is nominal" if fred else "the file does not say at which prices"
        yield f"'{about.name}' is taken as real {variable}, though {doubt}. Set `real: true` to confirm that."
    if name := says(names.PER_HEAD, about.names * (not about.official)):
        yield f"{about.quote(name)} is per head or per hour, and is taken for {variable}."


def doubts(about: Description, country: Country, named: bool, options: FileOptions) -> Iterator[str]:
    """What is assumed about the series. A statement that contradicts it stops."""
    variable = about.variable or ""
    if names.FRED_AMERICAN.match(about.name) and not country.matches(UNITED_STATES):
        yield f"'{about.name}' is FRED's series for the United States, but the country is {country.name}."
    if variable in names.ABOUT and (label := about.states(names.NO_LEVEL_OR_GROWTH)):
        raise DataError(f"{label} is not {variable} itself, nor its growth. Supply one of those.")
    if variable in names.QUANTITIES:
        yield from _prices(about, options)
    neutral = not about.names or key(about.name) in names.NEUTRAL or is_official(variable, about.names)
    if variable in names.ABOUT and not (named or neutral or says(names.ABOUT[variable], about.names + about.titles)):
        confirm = hint(column=about.name)
        yield f"'{about.name}' is taken for {variable}, as the only series that could be. Set {confirm} to confirm."
