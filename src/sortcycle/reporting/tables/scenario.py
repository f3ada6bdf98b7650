"""A scenario's typeset table, by the name of its files."""

from dataclasses import replace

from sortcycle.notes import gravest_first
from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import sentences, target_labels
from sortcycle.steps.scenario import Scenario


def scenario_table(r: Scenario, name: str) -> Table:
    """With the caveats of the numbers that it shows."""
    exhibit = TABLES[name]
    table: Table = exhibit.maker()(r)
    return replace(
        table,
        footnote=sentences(table.footnote, f"Country: {country_of(r)}." if exhibit.names_country else ""),
        caveats=tuple(gravest_first([*table.caveats, *caveats_of(r, *exhibit.shows)])),
        labels=target_labels(r.settings),
    )
