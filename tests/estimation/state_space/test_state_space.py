"""The state-space likelihood: reference values, the exact likelihood, simulated samples, its warnings and bad input."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from helpers import REFERENCE_POINT, codes, scenario, settings
from sortcycle import Model, Parameters, SortcycleError, solve
from sortcycle.estimation.state_space import shares
from sortcycle.estimation.state_space.linearisation import linearisation_errors
from sortcycle.methods.state_space.estimator import ByStateSpace
from sortcycle.notes import caveats_in
from sortcycle.reporting.findings.dispersion import share_of_dispersions
from sortcycle.reporting.symbols import as_plain

TWO_SERIES = {"estimation.observe": ["labor_share", "tfp"], "parameters": {"z_k_l": 0, "sigma_A": 0.01}}
Z_ALONE = TWO_SERIES | {"shocks.active": ["z", "A"]}
NOTHING_FREE = np.empty((1, 0))


def model_of(changes=None, **parameters):
    r = scenario("dispersion", changes)
    return ByStateSpace(r).of_series(r.settings.parameters | parameters)


def made_up(values, first=1980):
    return pd.Series(values, range(first, first + len(values)))


@pytest.mark.parametrize(
    ("changes", "parameters", "expected"),
    [
        (Z_ALONE, {}, 242.048553),
        (TWO_SERIES | {"shocks.active": ["z", "A", "sigma_1"]}, {"sigma_z": 0.03, "sigma_l": 0.01}, 242.162373),
        ({}, {"z_k_l": 0.1, "sigma_z_k": 0.03, "sigma_l": 0.005, "sigma_A": 0.008}, 330.526213),
    ],
)
def test_the_reference_values(changes, parameters, expected):
    assert Model("dispersion", changes).log_likelihood(**REFERENCE_POINT, **parameters) == pytest.approx(
        expected, abs=1e-6
    )


def test_the_reference_loadings_and_shares():
    model = model_of()
    five = replace(model, observed=model.observed._replace(series=[*model.observed.series, "revenue_top10"]))
    loadings = five.system(NOTHING_FREE).loadings[0, :, 1, 0]
    assert_allclose(loadings, [0.033907, -0.090742, -0.047020, 0.017554, -0.027031], atol=1e-6)
    found = 100 * Model("dispersion").evaluate().shock_shares.set_index(["series", "shock"])["share"]
    assert_allclose(found["tfp"][["z", "z_k", "sigma_1"]], [1.102813, 10.885536, 3.403659], atol=1e-6)
    assert_allclose(
        found["wage_inequality"][["z", "z_k", "sigma_1", "wedges"]], [1.457952, 0.361773, 0, 1.819725], atol=2e-6
    )
    assert_allclose(found.drop("wedges", level="shock").groupby("series").sum(), 100)


@pytest.mark.parametrize("parameters", [{}, {"z_bar": 0.03, "sigma_z": 0.08}, {"sigma_1": 0.34, "rho_z": 0.97}])
def test_the_measured_error_is_the_gap_to_the_exact_likelihood(parameters):
    gap = Model("likelihood").log_likelihood(**parameters) - Model("dispersion", Z_ALONE).log_likelihood(**parameters)
    assert abs(gap) > 0.1
    assert linearisation_errors(model_of(Z_ALONE, **parameters), NOTHING_FREE) == pytest.approx(gap, abs=0.01)


def test_a_poor_linearisation_marks_the_shares_and_the_history():
    good, poor = (Model("dispersion", Z_ALONE).evaluate(**own) for own in ({}, {"z_bar": 0.002, "sigma_z": 0.6}))
    for name in ("shock_shares", "shock_history"):
        assert "poor_linearisation" in codes(getattr(poor, name))
        assert "poor_linearisation" not in codes(getattr(good, name))


def test_the_parts_of_a_series_add_up_to_it_and_a_lone_z_is_read_from_the_labor_share():
    history = Model("dispersion").evaluate().shock_history.query("series != 'log_shock' and shock != 'wedges'")
    by_year = history.groupby(["series", "year"]).agg(parts=("value", "sum"), observed=("observed", "first")).dropna()
    changes = by_year.groupby("series").diff().dropna()
    assert_allclose(changes["parts"], changes["observed"], atol=1e-10)
    z = Model("dispersion", Z_ALONE).evaluate().shock_history.query("series == 'log_shock' and shock == 'z'")
    assert_allclose(z["value"], np.log(Model("likelihood").evaluate().decomposition["z"] / 0.05), atol=0.02)
    assert z.query("official > 0")["year"].tolist()[-2:] == [2008, 2009]


def test_missing_years_are_skipped_and_the_order_of_the_series_does_not_matter():
    wages = made_up(0.8 + 0.01 * np.random.default_rng(0).standard_normal(20))
    holed, other_order = (
        wages.mask(wages.index.isin([1985, 1986])),
        ["wage_inequality", "tfpr_dispersion", "tfp", "labor_share"],
    )
    values = [
        Model(
            "dispersion", {"data.series.wage_inequality": {"values": own, "measure": "variance"}} | more
        ).log_likelihood()
        for own, more in ((holed, {}), (holed.dropna(), {"estimation.observe": other_order}), (wages, {}))
    ]
    assert values[0] == pytest.approx(values[1], abs=1e-8)
    assert values[2] > values[0] + 1


@pytest.mark.parametrize(
    "parameters", [{"lambda_theta": 0.5}, {"alpha": 0.5}, {"rho_z_k": 1}, {"sigma_z": -1}, {"psi": 1}]
)
def test_parameters_without_an_equilibrium_have_likelihood_zero(parameters):
    assert Model("dispersion").log_likelihood(**parameters) == -np.inf


def test_a_share_is_the_priors_if_the_draws_are_the_priors():
    rng, key = np.random.default_rng(0), pd.MultiIndex.from_tuples([("made_up", "z")])
    prior = pd.DataFrame(rng.beta(0.3, 3, 20_000), columns=key)
    learned = pd.DataFrame(rng.beta(20, 200, 4000), columns=key)
    assert [shares.summary_of(drawn, prior, 0.95)["prior_driven"].item() for drawn in (prior[:4000], learned)] == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (TWO_SERIES | {"shocks.active": ["z"]}, r"only 1 shock\(s\) move these 2 series.*add A"),
        ({"shocks.active": ["A", "sigma_1"]}, "No shock moves wage_inequality.*Add z or z_k"),
        ({"estimation.observe": ["gdp"]}, "'gdp' is not a series"),
        ({"estimation.observe": ["revenue_top10"]}, "data.series.revenue_shares.dataset: kmz2024"),
        ({"shocks.z_process": "two_state"}, "Set shocks.z_process: continuous"),
        ({"data.window": [1978, 2001]}, "wage_inequality has 4 observed year.*Widen data.window"),
        ({"data.series.tfpr_dispersion": {"values": made_up([0.2] * 20), "measure": "variance"}}, "no variation"),
        ({"data.series.tfp.values": made_up(1.01 ** np.arange(20))}, "tfp has no variation"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(SortcycleError, match=message):
        Model("dispersion", changes).log_likelihood()


@pytest.mark.parametrize("name", ["dispersion", "dispersion_full"])
@pytest.mark.parametrize("country", ["FRA", "DEU", "POL"])
def test_another_country_observes_what_it_has(name, country):
    s = settings(name, {"data.country": country})
    assert s.method.observed(s) == ["labor_share", "tfp", "wage_inequality"]
    assert not [name for name in s.estimation.free if "tfpr" in name or "top10" in name]
    assert np.isfinite(Model(name, {"data.country": country}).log_likelihood())


@pytest.mark.slow
def test_a_planted_share_comes_back_from_the_nonlinear_economy():
    rng, years, log_z = np.random.default_rng(3), 120, [0.0]
    for shock in 0.06 * rng.standard_normal(years - 1):
        log_z.append(0.7 * log_z[-1] + shock)
    eq = solve(Parameters(**REFERENCE_POINT), 0.08 * np.exp(log_z))
    of_z, trend = np.log(eq.var_log_wage), np.cumsum(0.005 + 0.004 * rng.standard_normal(years))
    series = {
        "labor_share": {"values": made_up(eq.labor_share, 1900)},
        "wage_inequality": {"values": made_up(np.exp(of_z + trend), 1900), "measure": "variance"},
    }
    changes = {
        "data": {"window": [1900, 2019], "series": series},
        "shocks.active": ["z"],
        "parameters": {"z_k_l": 0, "noise_wage_inequality": 0},
        "estimation": {"observe": list(series), "particles": 300, "runs": 2},
        "estimation.free": ["z_bar", "rho_z", "sigma_z", "drift_wage_inequality", "step_wage_inequality"],
    }
    result, truth = Model("dispersion", changes).estimate(), np.diff(of_z).var() / np.diff(of_z + trend).var()
    found = result.shock_shares.set_index(["series", "shock"]).loc["wage_inequality", "wedges"]
    assert 0.4 < found["lower"] < truth < found["upper"] < 0.9
    assert result.estimates.loc["rho_z", "lower"] < 0.7 < result.estimates.loc["rho_z", "upper"]
    assert "poor_linearisation" not in set(result.notes["code"])


@pytest.mark.slow
def test_a_share_that_is_left_to_the_prior_is_marked_and_is_no_finding():
    r = scenario("dispersion", {"data.country": "DEU", "estimation.runs": 2, "estimation.particles": 3000})
    table = r["shock_shares"].set_index(["series", "shock"])
    assert (table["prior_driven"]["tfp", "z_k"], table["prior_driven"]["wage_inequality", "wedges"]) == (True, False)
    assert "prior_driven" in [caveat.code for caveat in caveats_in(table.attrs)]
    (finding,) = share_of_dispersions([r])
    assert f"{100 * table['share']['wage_inequality', 'wedges']:.2g}% [" in finding.headline
    assert "z_k in TFP" in as_plain(finding.detail)
    r["shock_shares"]["prior_driven"] = True
    assert "cannot say" in next(share_of_dispersions([r])).headline
