"""Dating recessions. Every planted series here is made up."""

import json
import runpy
from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag
from scipy.special import logsumexp, softmax
from scipy.stats import Covariance, multivariate_normal

from helpers import ALL_SHOCKS, noted, said, scenario
from sortcycle import Model, Parameters, solve
from sortcycle.config.variables import VARIABLES
from sortcycle.estimation.cycle import dating
from sortcycle.estimation.cycle.dated_years import dating_table
from sortcycle.estimation.cycle.dating import Regimes, state_probabilities
from sortcycle.estimation.cycle.regimes import thin
from sortcycle.locations import ROOT
from sortcycle.model.shocks import Shocks
from sortcycle.notes import caveats_in
from sortcycle.steps.dating import note_on_dates

study = SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks" / "dating_accuracy.py")))
WORLDS = {
    "huge": study.world(),
    "tiny": study.world(["z", "A"], **study.JOINT),
    "five shocks": study.world(ALL_SHOCKS, sigma_2=0.1),
}
NBER_YEARS = [1980, 1981, 1982, 1990, 1991, 2001, 2008, 2009]


def chance(w, sample, **options):
    return state_probabilities(w.shocks, w.values, sample, **options) @ w.shocks.recession


def candidates_in_levels(y):
    """Covariances of error plus trend from their definition, with a nearly flat prior on the first level and slope."""
    walk, line = np.tri(len(y)), np.vander(np.arange(len(y)), 2)
    parts = [np.eye(len(y)), walk @ walk.T, walk @ walk @ (walk @ walk).T]
    scale = np.sqrt(np.mean(np.diff(y, 2) ** 2))
    for shape, log_scale in product(dating.SHAPES, dating.LOG_SCALES):
        covariance = np.tensordot(shape, parts, 1)
        bend = np.diff(np.diff(covariance, 2), 2, axis=0)[0, 0]
        yield covariance / bend * (scale * np.exp(log_scale)) ** 2 + 30 * line @ line.T


def by_enumeration(w, p, sample, others, pairs):
    """Bayes' rule over every path of z. `others` is the covariance that the other shocks add to the stacked series."""
    paths = np.array(list(product([0, 1], repeat=len(sample))))
    P = np.array([[p.p_l, 1 - p.p_l], [1 - p.p_h, p.p_h]])
    prior = np.log(np.linalg.matrix_power(P, 500)[0, paths[:, 0]] * P[paths[:, :-1], paths[:, 1:]].prod(axis=1))
    means = np.array([np.average(w.values, 0, w.shocks.probability * (w.shocks.recession == z)) for z in (0, 1)])
    seen = sample.notna().to_numpy().T.ravel()
    errors = (sample.to_numpy() - means[paths]).swapaxes(1, 2).reshape(len(paths), -1)[:, seen]
    first, second = (list(candidates_in_levels(sample[column].dropna().to_numpy())) for column in sample)
    terms = []
    for i, j in pairs:
        root = np.linalg.cholesky(block_diag(first[i], second[j]) + others[np.ix_(seen, seen)])
        terms.append(multivariate_normal(cov=Covariance.from_cholesky(root)).logpdf(errors))
        terms[-1] += dating.LOG_PRIOR[i] + dating.LOG_PRIOR[j]
    return softmax(prior + logsumexp(terms, axis=0)) @ paths


@pytest.mark.parametrize(("shock", "tolerance"), [("A", 2e-4), ("sigma_1", 0.02)])
def test_the_posterior_is_bayes_rule_over_every_path(shock, tolerance, monkeypatch):
    """A moves one series, and is handled exactly. sigma_1 moves both, and its candidates are sampled."""
    monkeypatch.setattr(dating, "SHAPES", np.array([[1, 0.2, 0.01], [0.1, 1, 0.3]]))
    monkeypatch.setattr(dating, "LOG_SCALES", np.linspace(-1.5, 0.5, 7))
    monkeypatch.setattr(dating, "LOG_PRIOR", np.linspace(0, 1, 14))
    values = {"z_l": 0.01, "z_h": 0.02, "p_l": 0.85, "p_h": 0.6, "rho_A": 0.7, "rho_1": 0.7}
    w = study.world(["z", shock], **values)._replace(noise=0.01)
    _, sample = study.made_up_sample(w, np.random.default_rng(3), np.array([0, 0, 1, 1, 0, 0, 0, 0, 1]))
    sample.iloc[0, 1] = np.nan
    in_boom, weights = w.values[~w.shocks.recession], w.shocks.probability[~w.shocks.recession]
    years = np.arange(9)
    others = np.kron(np.cov(in_boom.T, aweights=weights, ddof=0), 0.7 ** abs(years - years[:, None]))
    exact = by_enumeration(w, Parameters(**values), sample, others, product(range(14), repeat=2))
    assert ((exact > 0.1) & (exact < 0.9)).sum() >= 2
    assert_allclose(chance(w, sample), exact, atol=tolerance)


def test_the_two_state_shocks_make_the_regimes_and_the_rest_keep_their_autocovariance():
    p = Parameters(rho_A=0.8, sigma_A=0.02)
    shocks = Shocks(p, ["z", "A", "lambda_theta"], {"A": 5})
    regimes, values = Regimes(shocks), shocks.equilibrium(p).log_tfp[:, None]
    chain = regimes.chain(values)
    assert_allclose(chain.transition, np.kron([[0.9, 0.1], [0.3, 0.7]], [[0.977, 0.023], [0.312, 0.688]]))
    rates = Parameters(lambda_theta=p.lambda_theta * np.array([1, 1, 1.05, 1.05]))
    assert_allclose(chain.means[:, 0], solve(rates, [0, p.z_h, 0, p.z_h]).log_tfp)
    assert_allclose(regimes.other_covariances(values, 4).ravel(), 0.02**2 / 0.36 * 0.8 ** np.arange(4))


def test_thinning_is_unbiased():
    weights, total = np.random.default_rng(1).lognormal(0, 2, 40), np.zeros(40)
    for offset in (np.arange(2000) + 0.5) / 2000:
        kept, new = thin(weights, 9, offset)
        assert len(kept) == 9
        total[kept] += new / 2000
    assert_allclose(total, weights, atol=weights.sum() / 9 / 1000)


@pytest.mark.parametrize("name", WORLDS)
@pytest.mark.parametrize(
    "years",
    [[], [17], [0], [35], [0, 1, 2, 33, 34, 35], range(12, 22), range(9), range(28, 36), [5, 7, 8, 20, 21, 30]],
    ids=str,
)
def test_planted_recessions_are_found_and_nothing_else_is(name, years):
    truth, found = study.dated(WORLDS[name], 2, seed=len(years), recessions=np.isin(np.arange(36), years))
    assert truth.sum() == 2 * len(years)
    assert ((found > 0.5) == truth).all()
    assert np.abs(found - truth).mean() < 0.02


@pytest.mark.slow
def test_probabilities_are_calibrated_where_the_answer_is_in_doubt():
    truth, found = study.dated(WORLDS["tiny"]._replace(noise=0.008, steps=0.01), 40, seed=5)
    for low, high in ((0, 0.05), (0.05, 0.5), (0.5, 1.01)):
        chosen = (found >= low) & (found < high)
        mean = found[chosen].mean()
        assert chosen.sum() > 40
        assert abs(truth[chosen].mean() - mean) < 4 * np.sqrt(mean * (1 - mean) / chosen.sum()), (low, high)


def test_a_linear_trend_changes_nothing():
    w = WORLDS["tiny"]._replace(noise=0.015)
    _, sample = study.made_up_sample(w, np.random.default_rng(2), np.arange(20) % 9 == 4)
    assert_allclose(chance(w, sample + 3 + np.outer(np.arange(20), [0.2, -0.5])), chance(w, sample), atol=1e-5)


def test_series_that_say_nothing_return_the_ergodic_probability():
    w = study.world(z_l=0.2, z_h=0.2, p_l=0.96)
    assert_allclose(chance(w, study.made_up_sample(w, np.random.default_rng(0))[1]), 0.04 / 0.352, atol=0.025)


@pytest.mark.parametrize("name", WORLDS)
def test_series_without_noise(name):
    w, planted = WORLDS[name], np.isin(np.arange(20), [6, 7])
    for truth in (planted, planted & False):
        sample = pd.DataFrame(w.values[w.shocks.baseline + len(w.values) // 2 * truth])
        assert_allclose(chance(w, sample), truth, atol=0.01)


def planted_files(folder, years, p, on_income=False):
    rng, span = np.random.default_rng(4), np.arange(1978, 2014)
    eq = solve(p, np.where(np.isin(span, years), p.z_h, p.z_l))
    share = eq.income_share if on_income else 1
    series = {
        "labor_share": eq.labor_share / share - 0.001 * (span - 1978) + 0.002 * rng.standard_normal(36),
        "tfp": eq.output * share * np.exp(0.008 * (span - 1978) + 0.004 * rng.standard_normal(36)),
    }
    for name, values in series.items():
        pd.DataFrame({"year": span, "value": values}).to_csv(folder / f"made_up_{name}.csv", index=False)
    return {f"data.series.{name}.file": str(folder / f"made_up_{name}.csv") for name in series}


@pytest.mark.parametrize("measure", ["output", "income"])
def test_a_users_files_are_dated_and_scored(measure, tmp_path):
    p, years = Parameters(z_l=0.1, z_h=0.14), [1981, 1982, 1995, 2001, 2008, 2009]
    changes = planted_files(tmp_path, years, p, measure == "income") | {"estimation.output_measure": measure}
    table = Model("published", changes | {"estimation.wage_measure": "std"}).evaluate(z_l=0.1, z_h=0.14).dating
    record, eq = json.loads(json.dumps(table.attrs, allow_nan=False)), solve(p, [0.1, 0.14])
    assert (record["dated"], record["official"], record["false_alarms"]) == (years, NBER_YEARS, [1995])
    assert (record["hits"], record["verdict"]) == ([1981, 1982, 2001, 2008, 2009], "finds")
    assert "finds the official recessions: it dates 5 of the 8 years" in said(table)
    shares = eq.labor_share / (eq.income_share if measure == "income" else 1)
    assert record["recession_size"]["labor_share"] == pytest.approx(shares[1] - shares[0])
    expected = np.sqrt(eq.var_log_wage)[table["year"].isin(years).astype(int)]
    assert_allclose(table["wage_inequality_implied"], expected, atol=1e-3)
    assert table.set_index("year")["official"][[1982, 1983, 2009]].tolist() == pytest.approx([11 / 12, 0, 0.5])


def test_the_published_model_misses_the_real_recessions_and_says_so():
    table = Model("published").estimate().dating
    assert table["year"].tolist() == list(range(1978, 2014))
    assert table["probability"].max() < 0.001
    assert (table.attrs["verdict"], table.attrs["hits"]) == ("misses", [])
    assert "dates no recession. It misses the official recessions: it dates 0 of the 8 years" in said(table)
    assert table.dropna()["year"].tolist() == list(range(1998, 2014))  # the years of the wage series


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"dating.observe": ["tfp", "tfpq_dispersion"]}, "tfpq_dispersion has 0"),
        ({"dating.observe": ["wage_inequality"], "data.window": [1978, 2002]}, "wage_inequality has 5"),
    ],
)
def test_a_missing_or_short_series_gives_an_empty_table_and_a_warning(changes, reason):
    r = scenario("published", changes)
    assert r["dating"].empty and {"year", "probability"} < set(r["dating"])
    assert reason in noted(r["dating"], "too_short_to_date").fact
    assert noted(r["dating"], "too_short_to_date").level == "warning"


@pytest.mark.parametrize(
    ("official", "words"),
    [({}, "no official dates"), (dict.fromkeys(range(5, 30), 0.0), "Officially there was none, so it dates 2 year(s)")],
)
def test_with_no_official_recession_there_is_no_verdict(official, words):
    w, names = WORLDS["huge"], ["labor_share", "tfp"]
    _, data = study.made_up_sample(w, np.random.default_rng(0), np.isin(np.arange(30), [1, 9, 10]))
    model = pd.DataFrame(w.values, columns=names).assign(wage_inequality=[0.7, 0.3])
    table = dating_table(w.shocks, model, data.set_axis(names, axis=1), names, pd.Series(official, dtype=float))
    assert (table.attrs["dated"], table.attrs["verdict"]) == ([1, 9, 10], "untested")
    assert words in note_on_dates(table, VARIABLES).fact


def test_a_scenario_without_z_has_no_dating():
    assert "dating" not in scenario("published", {"shocks.active": ["A"]})


def test_recessions_that_leave_the_labor_share_alone_are_dated_from_tfp():
    w, planted = study.world(z_h=0.0, z_k_h=0.2), np.isin(np.arange(24), [6, 7, 15])
    assert np.ptp(w.values[:, 0]) < 1e-12
    assert_allclose(chance(w, study.made_up_sample(w, np.random.default_rng(1), planted)[1]), planted, atol=0.02)


@pytest.mark.parametrize(
    ("name", "target", "words"),
    [
        ("data", 0.7666, "fitted to 0.7666, from the series of Song et al., and not to the observed series"),
        ("data", 0.8, "fitted to 0.8, a quoted figure, and not to the observed series"),
        ("published", "data", "not fitted to the observed series"),
        ("data", "data", ""),
    ],
)
def test_a_wage_series_that_was_not_fitted_is_named_as_such(name, target, words):
    r = scenario(name, {"targets.wage_inequality": target})
    r._parts["parameters"] = [scenario("published")["parameters"]]
    found = [caveat for caveat in caveats_in(r["dating"].attrs) if caveat.code == "another_wage_series"]
    assert [(caveat.level, words in caveat.fact) for caveat in found] == ([("note", True)] if words else [])
    assert "GRID" in r["dating"].attrs["wage_series"]
