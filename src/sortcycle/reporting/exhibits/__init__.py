"""The declaration of every figure and typeset table. Light enough for Snakemake to load on every call."""

from collections.abc import Iterable

from sortcycle.config.schema import Settings
from sortcycle.config.variables import SERIES
from sortcycle.reporting.exhibits import figures, spanning, tables
from sortcycle.steps.plan import FRAMES

FIGURES = {exhibit.name: exhibit for exhibit in figures.EXHIBITS}
TABLES = {exhibit.name: exhibit for exhibit in tables.EXHIBITS}
RUN_FIGURES = {exhibit.name: exhibit for exhibit in spanning.FIGURES}
RUN_TABLES = {exhibit.name: exhibit for exhibit in spanning.TABLES}
TABLES_OF_EVERY_SCENARIO = [name for name, exhibit in TABLES.items() if not exhibit.every_need]


def figures_of(s: Settings) -> list[str]:
    return [name for name, exhibit in FIGURES.items() if exhibit.exists(s)]


def typeset_tables_of(s: Settings) -> list[str]:
    return [name for name, exhibit in TABLES.items() if exhibit.exists(s)]


def holds(name: str, among: Iterable[str] = SERIES) -> frozenset[str]:
    """Of these series, those whose yearly values are in the table or figure of this name, such as "dating"."""
    name = name.removesuffix("_tabular")
    shown = [table for kind in (FIGURES, TABLES) if name in kind for table in kind[name].shows]
    held = [FRAMES[table].yearly for table in (name, *shown) if table in FRAMES]
    return frozenset(series for series in among if any(own is None or series in own for own in held))
