"""`sortcycle inspect`. Every number here is made up."""

import pytest
import yaml
from reading_helpers import lines

from helpers import scenario
from sortcycle import SortcycleError
from sortcycle.cli.inspect import inspect

ROWS = [f"{c},{s},{2000 + t},{100 * n + t}.5" for n, (c, s) in enumerate([("NO", "01"), ("NO", "02"), ("SE", "01")], 1) for t in range(3)]  # noqa: E501  # fmt: skip


@pytest.fixture
def run(tmp_path, capsys):
    def inspected(text, *words):
        (tmp_path / "my data.csv").write_text(lines(text))
        return inspect(tmp_path / "my data.csv", words), capsys.readouterr().out

    return inspected


@pytest.mark.parametrize("words", [("country=NO", "where.size=02", "real=true"), ("country: NO", 'where: {size: "02"}', "real: true")])  # noqa: E501  # fmt: skip
def test_the_lines_that_it_prints_read_the_series_that_it_shows(run, words):
    code, shown = run(" / ".join(["geo,size,year,value", *ROWS]), "gdp", *words)
    facts = " ".join(shown.split())
    assert code == 0
    assert "2000 to 2002, under 'year' rows 9 columns geo, size, value" in facts
    assert "rows 3 of 9 (size 02, country NO)" in facts
    assert "first year 2000: 200.5 last year 2002: 202.5 assumed nothing" in facts
    r = scenario("published", yaml.safe_load(shown[shown.index("\ndata:") :]))
    assert (r.settings.data.country, r.series("gdp")["value"].tolist()) == ("NOR", [200.5, 201.5, 202.5])


def test_a_refusal_is_shown_below_the_tables(run):
    code, shown = run(" / ".join(["geo,size,year,value", *ROWS]), "gdp", "country=Norway", "column=value")
    assert (code, "config.yaml" in shown) == (1, False)
    assert shown.index("Table 1") < shown.index('`where: {size: "02"}`')


def test_without_a_series_it_shows_those_that_it_recognises(run):
    code, shown = run("year,labsh,gdp,other / 2000,.6,100,1 / 2001,.61,110,2")
    assert (code, list(yaml.safe_load(shown[shown.index("\ndata:") :])["data"]["series"])) == (
        0,
        ["labor_share", "gdp"],
    )
    assert "taken as real" in shown
    assert "Name a series" in run("year,a,b / 2000,1,2 / 2001,1,2")[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["gpd"], "Did you mean 'gdp'"),
        (["gdp", "tfp"], "one series"),
        (["colum=a"], "'column'"),
        (["a: ["], "not an option"),
    ],
)
def test_a_mistyped_request_is_named(run, words, message):
    with pytest.raises(SortcycleError, match=message):
        run("year,a / 2000,1 / 2001,1", *words)
