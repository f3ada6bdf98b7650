"""results.md names every table, figure and tag, and the columns that it lists exist."""

import re

import pytest

from helpers import scenario
from manual.pages import text_of
from sortcycle.notes import TAGS
from sortcycle.reporting.codebook import label_of
from sortcycle.reporting.exhibits import FIGURES, TABLES
from sortcycle.steps.plan import RESULT_TABLES, tables_of

PAGE = "results.md"
SMALL = {"estimation.starts": 6, "simulation.periods": 2000, "inference.bootstrap.draws": 10}


def test_everything_that_a_run_writes_has_a_row():
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", text_of(PAGE), re.MULTILINE))
    names = {*RESULT_TABLES, *TABLES, *FIGURES}
    assert names <= set(re.findall(r"`(\w+)`", first_cells))
    assert re.findall("|".join(TAGS.values()), first_cells) == list(TAGS.values())


@pytest.mark.slow
@pytest.mark.parametrize(("name", "changes"), [("joint", {}), ("likelihood", {"estimation.particles": 200})])
def test_listed_columns_exist_and_every_column_is_in_the_codebook(name, changes):
    r, section = scenario(name, SMALL | changes), text_of(PAGE).partition("## Tables of a scenario")[2]
    for table in tables_of(r.settings):
        columns = list(r[table])
        cell = re.search(rf"^\| `{table}` \|.*\| (.*) \|$", section, re.MULTILINE)[1].partition(" before ")[0]
        listed = {word for word in re.findall(r"`(\w+)`", cell) if word[-1] != "_" and word not in RESULT_TABLES}
        assert listed <= set(columns) or (table, name) == ("starts", "likelihood"), table
        assert [column for column in columns if label_of(table, column) == column] == [], table
