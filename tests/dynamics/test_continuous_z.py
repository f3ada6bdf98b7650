"""A continuous z on its grid, against the normal AR(1) that the grid stands for."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.filters.hp_filter import hpfilter

from helpers import codes, noted, scenario
from sortcycle import Model, Parameters, solve
from sortcycle.notes import caveats_in
from sortcycle.reporting.exhibits import figures_of
from sortcycle.reporting.tables import cycle
from sortcycle.steps.plan import tables_of
from sortcycle.steps.simulate import economy as solved_economy

VALUES = {"psi": 0.62, "lambda_theta": 2.9, "sigma_1": 0.4, "z_bar": 0.12, "rho_z": 0.8, "sigma_z": 0.09}
P, STD = Parameters(**VALUES), 0.15  # the long-run std of log z
CONTINUOUS = {"shocks.z_process": "continuous", "parameters": VALUES, "simulation.periods": 600}
NORMAL, CHANCES = np.polynomial.hermite_e.hermegauss(15)
CHANCES /= CHANCES.sum()


def at(log_gap):
    return solve(P, 0.12 * np.exp(log_gap))


def continuous(changes=None, **parameters):
    return scenario("published", CONTINUOUS | {"parameters": VALUES | parameters} | (changes or {}))


@pytest.fixture(scope="module")
def r():
    return continuous()


def test_log_z_has_the_mean_persistence_and_innovations_asked_for(r):
    transition = r.shared(solved_economy).shocks.transition
    gap = np.log(r["states"]["z"].to_numpy() / 0.12)
    assert_allclose(transition @ gap, 0.8 * gap, atol=1e-13)
    assert_allclose(transition @ gap**2 - (0.8 * gap) ** 2, 0.09**2)
    assert r["states"]["recession"].tolist() == [False] * 5 + [True] * 4
    assert_allclose(r["simulation"]["labor_share"], solve(P, r["simulation"]["z"]).labor_share)


def test_without_its_shock_z_stays_at_z_bar():
    r = continuous({"shocks.active": ["A"]})
    assert set(r["states"]["z"]) == {0.12} and r.by_phase().index.tolist() == ["boom"]
    assert r["accuracy"]["chain_error"].isna().all()


@pytest.mark.parametrize("moments", ["ergodic", "simulated"])
def test_moments_are_those_of_a_normal_path(moments):
    changes = {"estimation.moments": moments, "targets.labor_share_autocorr": 0.5, "simulation.periods": 30_000}
    found = Model("published", CONTINUOUS | changes).moments()
    eq = at(lfilter([0.09], [1, -0.8], np.random.default_rng(0).standard_normal(30_000)))
    assert found["labor_share"] == pytest.approx(CHANCES @ at(STD * NORMAL).labor_share, rel=1e-3)
    assert found["tfp_std"] == pytest.approx(hpfilter(eq.log_tfp, 100)[0].std(), rel=0.03)
    share = hpfilter(eq.labor_share, 100)[0]
    assert found["labor_share_autocorr"] == pytest.approx(np.corrcoef(share[1:], share[:-1])[0, 1], abs=0.02)


@pytest.mark.parametrize("moments", ["ergodic", pytest.param("sample", marks=pytest.mark.slow)])
def test_smm_recovers_the_process(moments):
    names = ["labor_share", "labor_share_std", "labor_share_autocorr"]
    others = dict.fromkeys(["wage_inequality", "revenue_top10", "revenue_top50_10", "tfp_std"])
    changes = CONTINUOUS | {"estimation.moments": moments, "targets": others | dict.fromkeys(names, 0.5)}
    changes["targets"] = others | Model("published", changes).moments().to_dict()
    free = {
        "estimation.free": ["z_bar", "rho_z", "sigma_z"],
        "estimation.starts": 2,
        "estimation.bounds.z_bar": [0.02, 0.3],
    }
    found = Model("published", changes | free).estimate().parameters
    assert (found.z_bar, found.rho_z, found.sigma_z) == pytest.approx((0.12, 0.8, 0.09), rel=1e-4)


def test_responses_are_those_to_a_normal_innovation(r):
    irf = r["irf"].set_index(["variable", "horizon"])["response"]
    for horizon in (0, 1, 6):
        before, after = (at(STD * NORMAL + size * 0.8**horizon) for size in (0, 0.09))
        for name in ("log_tfp", "labor_share", "var_log_wage"):
            exact = CHANCES @ (getattr(after, name) - getattr(before, name))
            assert irf[name, horizon] == pytest.approx(exact, rel=0.015)


def test_boom_and_recession_lie_one_std_either_side(r):
    eq, wages = at(np.array([-STD, STD])), r["wage_percentiles"].set_index("percentile")
    assert_allclose(r.by_phase().loc[["boom", "recession"], ["z", "labor_share"]].T, [eq.z, eq.labor_share])
    assert_allclose(wages.loc[90, ["boom", "recession"]], eq.wage_percentile(90))
    assert "one long-run standard deviation below" in cycle.welfare(r).footnote
    assert not cycle.phases_note(scenario())


def test_costs_have_a_closed_form_with_full_depreciation():
    """With the wedges rebated the saving rate is constant, so mean log consumption follows mean log TFP."""
    costs = continuous({"household.rebate_wedges": True}, delta=1.0)["welfare"].set_index("comparison")["cost"]
    boom, median = at(np.array([-STD, 0])).log_tfp - CHANCES @ at(STD * NORMAL).log_tfp
    exact = {"permanent_boom": boom / (1 - 0.3 * 0.96), "permanent_boom_long_run": boom / 0.7}
    exact["constant_z"] = median / (1 - 0.3 * 0.96)
    assert_allclose(costs[list(exact)], 100 * np.expm1(list(exact.values())), rtol=2e-3)


def test_the_grids_error_is_measured_and_a_large_one_travels():
    r = continuous({"shocks.points.z": 3}, sigma_z=0.18)
    fine, states = at(0.3 * NORMAL), r["states"]
    exact, on_grid = (
        np.cov(fine.log_tfp, aweights=CHANCES, ddof=0),
        np.cov(states["log_tfp"], aweights=[1, 2, 1], ddof=0),
    )
    error = r["accuracy"]["chain_error"].item()
    assert 0.02 < abs(np.sqrt(on_grid / exact) - 1) <= error * (1 + 1e-6)
    assert f"by {error:.1%}" in noted(r["accuracy"], "coarse_grid").fact
    for table in ("irf", "business_cycle", "welfare"):
        assert "coarse_grid" in [caveat.code for caveat in caveats_in(r[table].attrs)], table
    estimated = {"shocks.points.z": 3, "estimation.free": ["lambda_theta"], "estimation.starts": 2}
    assert "coarse_grid" in codes(continuous(estimated, sigma_z=0.18)["fit"])
    assert continuous({"shocks.points.z": 21}, sigma_z=0.18)["accuracy"]["chain_error"].item() < error / 8


def test_years_with_no_equilibrium_beyond_the_grid_are_named():
    r = continuous({"shocks.points.z": 3}, psi=0.4022, sigma_1=0.2293, lambda_theta=2.2, z_bar=0.15)
    assert "z_too_low" in codes(r["accuracy"])


def test_dating_is_refused(r):
    assert "dating" not in {*tables_of(r.settings), *figures_of(r.settings)}
    with pytest.raises(AttributeError, match="With a continuous z"):
        _ = Model("published", CONTINUOUS).estimate().dating
