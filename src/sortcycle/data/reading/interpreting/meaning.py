"""All that a file says about a series, and whether that fits the series that is wanted."""

import re
from dataclasses import dataclass, field

from sortcycle.config.countries import UNITED_STATES, country_in
from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import names
from sortcycle.data.reading.codes import PRICES, TOTAL, TRANSFORMATION, Label, code_of
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.names import is_official, says
from sortcycle.data.reading.refusals import WrongSeriesError
from sortcycle.data.reading.spelling import words
from sortcycle.data.reading.vocabulary import unknown_labels
from sortcycle.notes import Note, reading


@dataclass
class Description:
    """It also gathers what is done to the values, and what is assumed on the way."""

    variable: str | None
    options: FileOptions
    table: Table
    name: str = ""
    labels: list[Label] = field(default_factory=list)  # of its column or its rows: names, codes and units
    assumptions: list[Note] = field(default_factory=list)
    transformation: str = ""
    in_percent: bool = False  # the cells have a percent sign, and the values are fractions
    power: int | None = None  # of ten: the unit multiplier

    def __post_init__(self) -> None:
        self.names = [label.words for label in self.labels if label.informs or not label.coded]
        self.assume = self.assumptions.append
        self.titles, self.notes = self.table.headings, [*self.table.headings, *self.table.footnotes]  # of all columns
        self.official = is_official(self.variable or "", [n for n in self.names if n.lower() != self.variable])

    def states(self, pattern: re.Pattern[str]) -> Label | None:
        """A statement that no option overrides: an agency's code, or a cell in a column of transformations."""
        stated = (label for label in self.labels if label.meaning or code_of(label.header) in TRANSFORMATION)
        return next((label for label in stated if says(pattern, [label.words])), None)

    @property
    def unknown_transformation(self) -> Label | None:
        """An agency's code for a transformation, if it is none of those that we know."""
        stated = (label for label in self.labels if label.coded and code_of(label.header) in TRANSFORMATION)
        unread = (label for label in stated if not (label.meaning or code_of(label.text) in TOTAL))
        return next((label for label in unread if re.fullmatch(r"[A-Z_\d]+(: .*)?", label.text)), None)

    def quote(self, text: str) -> str:
        """One of `names` or `titles`, as the file has it."""
        return str(next((label for label in self.labels if label.words == text), Label(text)))


def _not_real(about: Description) -> str | None:
    """The text that says so. A price base settles it, then the series' own labels, and last the titles."""
    if wrong := says(names.NOT_A_QUANTITY, [] if about.official else about.names):
        return wrong
    if basis := [x.words for x in about.labels if code_of(x.header) in PRICES and x.meaning != "not applicable"]:
        return says(names.CURRENT_PRICES, basis) or (None if says(names.REAL, basis) else basis[0])
    if about.official or says(names.REAL, about.names):
        return says(names.CURRENT_PRICES, [x.words for x in about.labels if x.header and names.is_nominal([x.words])])
    titles = [title for title in about.titles if not names.SOURCE.match(words(title))]
    other = says(names.NOT_A_QUANTITY, (title for title in titles if not says(names.REAL, [title])))
    nominal = None if says(names.REAL, about.titles) else says(names.CURRENT_PRICES, about.titles)
    return says(names.NOMINAL, about.names) or other or nominal


def _check_prices(about: Description) -> None:
    """What the file states about prices is believed, unless the user insists. What it leaves unsaid is assumed."""
    variable, asked = about.variable or "", [about.options.column or ""]
    if wrong := _not_real(about):
        if not (about.options.real or names.is_nominal(asked) or says(names.NOT_A_QUANTITY, asked)):
            remedy = "Supply it in constant or chained prices. To use it all the same, set `real: true`."
            raise WrongSeriesError(f"{about.quote(wrong)} says that it is not real {about.variable}. {remedy}")
        about.assume(reading.stated_not_real(about.name, variable, about.quote(wrong)))
    elif not (about.options.real or about.official or says(names.REAL, about.names)):
        doubt = says(names.CURRENT_PRICES, about.notes) or says(names.NOT_A_QUANTITY, about.titles)
        if doubt:  # in a footnote, or in a title that says both
            about.assume(reading.stated_not_real(about.name, variable, about.quote(doubt)))
        elif not says(names.REAL, about.titles):
            about.assume(reading.prices_unstated(about.name, variable, about.name in names.FRED_NOMINAL))


def check_meaning(about: Description, country: str | None) -> None:
    """A statement that contradicts the series stops."""
    variable, name = about.variable or "", about.name
    if names.FRED_AMERICAN.match(name) and country and country_in(country) != UNITED_STATES:
        about.assume(reading.american_series(name, country))
    growth = None if variable in (*names.QUANTITIES, "tfp") else about.states(names.GROWTH)  # which gives no level
    if variable in names.KNOWN and (label := growth or about.states(names.NO_LEVEL_OR_GROWTH)):
        raise WrongSeriesError(f"{label} is not {variable} itself, and cannot be turned into it. Supply {variable}.")
    if variable in names.QUANTITIES:
        _check_prices(about)
    unknown = unknown_labels(variable, about.labels, about.titles) or filter(None, [about.unknown_transformation])
    if quoted := [str(label) for label in unknown]:
        about.assume(reading.unknown_labels(quoted, variable or "the series"))
