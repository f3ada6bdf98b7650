"""A caveat shows wherever its number does. Egypt's fit fails, on a bound and with US targets; Germany's holds."""

import io
import re

import pandas as pd
import pytest

from helpers import scenario
from sortcycle import notes
from sortcycle.api.comparison import side_by_side
from sortcycle.api.result import Result
from sortcycle.notes import Note, caveats_in
from sortcycle.reporting import revision
from sortcycle.reporting.catalogue import DETAIL_HEADING
from sortcycle.reporting.documents.page import Page
from sortcycle.reporting.documents.summary import run_summary
from sortcycle.reporting.exhibits import TABLES_OF_EVERY_SCENARIO, figures_of, holds
from sortcycle.reporting.export import with_labels
from sortcycle.reporting.figures.style import styled
from sortcycle.reporting.findings import cycle, printed, trust
from sortcycle.reporting.findings.ranking import findings_of_the_run
from sortcycle.reporting.symbols import as_plain
from sortcycle.reporting.tables.comparison import scenarios_table
from sortcycle.reporting.tables.estimates import overview
from sortcycle.reporting.tables.replication import every_scenario, replication_table
from sortcycle.reporting.tables.revision import revision_summary, revision_table
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.steps.evidence import build_evidence
from sortcycle.steps.plan import tables_of
from sortcycle.steps.replication import NOT_GRADED, replicates_paper

SMALL = {"estimation.starts": 6, "simulation.periods": 3000, "inference.bootstrap.draws": 0}
FAILED, BORROWED, BOUND = "The fit failed", "figures for the United States", "= 0 lies on a bound"
TRANSCRIBED = "model-transcribed"


@pytest.fixture(scope="module")
def egypt():
    r = scenario("data", SMALL | {"data.country": "EGY"})
    r.name = "egypt"
    return r


@pytest.fixture(scope="module")
def germany():
    r = scenario("data", SMALL | {"data.country": "DEU"})
    r.name = "germany"
    return r


def codes_of(table):
    return [caveat.code for caveat in caveats_in(table.attrs)]


def one_line(text):
    return " ".join(text.split())


def test_what_is_computed_from_an_estimate_inherits_its_caveats(egypt):
    for name in ("parameters", "standard_errors", "states", "irf", "welfare", "business_cycle"):
        assert codes_of(egypt[name])[:3] == [notes.FAILED_FIT, notes.US_TARGETS, notes.ON_A_BOUND], name
    assert notes.FAILED_FIT not in codes_of(egypt["detrended"])


def test_the_runs_comparison_with_the_paper_has_each_scenarios_caveats(egypt, germany):
    by_scenario = every_scenario([egypt, germany]).groupby("scenario")["caveats"].first()
    assert [notes.TAGS[notes.FAILED_FIT] in by_scenario[name] for name in ("egypt", "germany")] == [True, False]
    assert FAILED in replication_table([germany, egypt]).to_frame()["Caveats: egypt"][0]


@pytest.mark.slow
def test_intervals_around_a_failed_fit_are_disowned_wherever_they_stand():
    r = scenario("data", SMALL | {"data.country": "EGY", "inference.bootstrap": {"draws": 40, "starts": 1}})
    for name in ("intervals", "irf_bands", "welfare", "business_cycle"):
        assert notes.NO_CONFIDENCE in codes_of(r[name]), name
    assert notes.NO_CONFIDENCE not in codes_of(r["wage_percentiles"])


def test_the_panel_says_when_better_firms_are_smaller():
    for name, expected in (("distorted", True), ("published", False)):
        panel = Result(scenario(name, SMALL | {"panel": {"firms": 100, "periods": 2}})).panel
        assert ("better_firms_are_smaller" in codes_of(panel)) == expected


def test_a_caveat_stays_off_numbers_that_do_not_rest_on_it(germany):
    given = scenario("published", SMALL | {"data.country": "DEU"})
    assert (codes_of(given["fit"]), codes_of(given["parameters"])) == ([notes.US_TARGETS], [])
    assert notes.TRANSCRIBED in codes_of(germany["untargeted"])
    assert codes_of(germany["parameters"]) == [notes.US_TARGETS]
    assert not scenario_table(germany, "table1").caveats
    assert not codes_of(scenario("published", SMALL | {"untargeted": ["gdp_std"]})["untargeted"])


def test_a_target_from_transcribed_data_taints_the_estimates():
    r = scenario("paper", SMALL | {"targets.wage_inequality": "data", "data.window": [1998, 2019]})
    assert all(notes.TRANSCRIBED in codes_of(r[name]) for name in ("observations", "sample", "parameters"))


@pytest.mark.parametrize("name", [name for name in TABLES_OF_EVERY_SCENARIO if name != "table1"])
def test_every_format_of_a_table_states_them(egypt, name):
    table = scenario_table(egypt, name)
    for text in (repr(table), table._repr_html_(), table.to_latex(), table.to_latex(bare=True), table.to_csv()):
        assert all(words in one_line(text) for words in (FAILED, BORROWED, BOUND))
    assert "estimation.free" in one_line(repr(table))
    assert "estimation.free" not in table.to_latex() + table.to_csv()
    assert notes.FAILED_FIT in codes_of(table.to_frame())


def test_a_bound_is_printed_as_the_bound_and_stored_as_it_is(egypt):
    assert 0 < egypt.parameters["sigma_1"] < 1e-5
    for table in (scenario_table(egypt, "table2"), scenario_table(egypt, "estimates"), scenarios_table([egypt])):
        assert "e−" not in repr(table).partition("sigma_1")[2].partition("\n\n")[0]
        assert repr(egypt.parameters["sigma_1"]) in table.to_csv()
    origins = scenario_table(egypt, "table2").panels["Panel B: Targets and model fit"]["Target"]
    assert origins.tolist()[:2] == ["computed, missed", "US figure"]


def test_a_printed_result_has_intervals_and_says_how_far_to_trust_them(germany):
    text, row = one_line(repr(overview(germany))), germany["standard_errors"].iloc[0]
    assert f"[{row['lower']:.4f}, {row['upper']:.4f}]" in text
    assert "cover too seldom" in text
    assert one_line(repr(Result(germany))).count(BORROWED) == 1


def test_a_comparison_says_which_column_each_concerns(egypt, germany):
    table = side_by_side({"EG": Result(egypt), "DE": Result(germany)})
    letters = {c.fact[1]: c.fact for c in table.caveats}
    _, *columns = table.panels["Estimates"].iloc[-1]
    said = [" ".join(letters[letter] for letter in column.split(", ")) for column in columns]
    assert [(FAILED in text, "Germany" in text) for text in said] == [(True, False), (False, True)]
    assert one_line(repr(table)).count("The fit failed:") == table.to_latex().count(FAILED) == 1
    by_row = pd.read_csv(io.StringIO(table.to_csv())).groupby("scenario")["caveats"].first()
    assert (FAILED in by_row["EG"], FAILED in by_row["DE"]) == (True, False)


def test_a_comparison_gives_a_shared_warning_once(germany):
    mine = [Note("made_up", "warning", "Mine.")]
    text = one_line(repr(side_by_side({"A": Result(germany, mine), "B": Result(germany, mine)})))
    assert (text.count("WARNING: A, B: Mine."), text.count(BORROWED), text.count("Quote the country's")) == (1, 1, 0)


@pytest.mark.slow
def test_a_bootstrap_with_nothing_identified_is_drawn():
    changes = {"shocks.active": ["A"], "estimation.free": ["sigma_A"], "inference.bootstrap.draws": 10}
    r = scenario("data", SMALL | changes | {"targets.tfp_std": None})
    assert "No free parameter is identified" in Result(r).plot("bootstrap").axes[0].texts[0].get_text()


def test_a_revision_says_on_which_side_each_lies(egypt, germany, monkeypatch):
    monkeypatch.setattr(revision, "other_differences", lambda old, new: [])  # which needs stored files
    table = revision.revision(germany, egypt)
    for text in (repr(revision_table(table)), " ".join(revision_summary(table))):
        assert f"New: {FAILED}" in one_line(text)
        assert not re.search(r"\de.0\d", text)


def test_an_export_has_a_column_of_them(egypt):
    table, labels = with_labels("irf", egypt["irf"])
    assert table["caveats"].str.startswith("failed fit; US targets; on a bound").all()
    assert FAILED in labels["caveats"]
    assert list(with_labels("parameters", scenario("published")["parameters"])[0]) == [
        "parameter",
        "value",
        "estimated",
    ]


def test_a_figure_states_them(egypt):
    assert FAILED in one_line(Result(egypt).plot("fit").get_supxlabel())


@pytest.mark.slow
def test_every_figure_states_them_and_cuts_nothing_off(germany):
    for name in figures_of(germany.settings):
        figure = Result(germany).plot(name)
        footnote = one_line(figure.get_supxlabel())
        assert (BORROWED in footnote) == (name != "wage_inequality"), name
        assert (TRANSCRIBED in footnote) == (name in ("wage_inequality", "dating")), name
        with styled():
            figure.draw_without_rendering()
            ink = figure.get_tightbbox()
        assert min(*ink.min, *(figure.get_size_inches() - ink.max)) >= 0, name


def test_a_failed_fit_is_a_finding_and_bears_no_other(egypt, germany):
    (finding,) = trust.failures([germany, egypt])
    assert as_plain(finding.headline).startswith("The estimation of the scenario egypt (Egypt) failed")
    found = findings_of_the_run([egypt], build_evidence([egypt]))
    assert [each.exhibit for each in found] == [("egypt", "fit"), ("", "evidence")]


def test_a_finding_carries_those_of_what_it_rests_on_and_a_page_writes_each_out_once(germany):
    page, (cost,), (facts,) = Page([germany], None), cycle.cost([germany]), printed.two_facts(build_evidence([germany]))
    (first,), (second,) = (page.mention(*page.caveats_of(cost)) for _ in range(2))
    assert (BORROWED in first.text, second.text, second.anchor) == (True, notes.TAGS[notes.US_TARGETS], first.anchor)
    assert " ".join(each.text for each in page.mention(*page.caveats_of(facts))).count(TRANSCRIBED) == 1


def test_the_summary_opens_with_a_failed_fit_and_gives_each_warning_once(egypt, germany):
    for r in (egypt, germany):
        r["simulation"]
    opening, detail = run_summary([germany, egypt], ["A remark."]).split(DETAIL_HEADING)
    assert opening.startswith(f"WARNING (egypt): {FAILED}")
    assert one_line(opening).count("Investment is negative") == 1
    assert one_line(detail).count("Investment is negative") == 2
    shares = sorted(float(r.notes("simulation")[0].fact.split()[4][:-1]) for r in (egypt, germany))
    assert "(germany, egypt): Investment is negative in {:g} to {:g}%".format(*shares) in one_line(opening)
    assert all(words in opening for words in ("0 (bound)", "A remark.", "results/report.html"))


def test_the_warnings_of_an_earlier_release_become_caveats():
    fact, advice = "sigma_1 = 8.96064e-09 lies on a bound of the search.", "Widen it if it can be."
    stored = [{"level": "warning", "text": text} for text in (f"{fact} {advice}", "Only one start reached the best.")]
    assert caveats_in({"notes": stored}) == [
        Note(notes.ON_A_BOUND, "warning", fact, advice, ("sigma_1",), "on a bound")
    ]


@pytest.mark.parametrize(
    ("name", "changes", "graded"),
    [
        ("reconstructed", {}, True),
        ("data", {}, True),
        ("published", {"parameters.psi": 0.5}, False),
        ("published", {"parameters.z_k_h": 0.1}, False),
        ("paper", {"targets.tfp_std": 0.01}, False),
        ("data", {"data.window": [1954, 2013]}, False),
        ("shocks", {}, False),
    ],
)
def test_only_a_replication_is_graded(name, changes, graded):
    assert replicates_paper(scenario(name, SMALL | changes)) == graded


def test_another_country_gets_no_verdicts(germany):
    assert set(germany["replication"]["verdict"]) == {NOT_GRADED}
    assert list(replication_table([germany]).panels[""]) == ["Quantity", "Printed"]
    assert not list(printed.reproduction([germany]))


@pytest.mark.slow
def test_every_table_by_year_is_declared_to_hold_series(germany):
    assert all(holds(name) for name in tables_of(germany.settings) if "year" in germany[name])
    assert holds("wage_cycle", ["wage_inequality", "tfp"]) == {"wage_inequality"}
    assert holds("dating", ["labor_share"]) == {"labor_share"}  # each year's odds follow that year's value
    assert holds("observations", ["mine"]) == {"mine"}
    assert not holds("evidence")
