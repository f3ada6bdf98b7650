"""The capital wedge as a shock of its own, against quadrature over the AR(1) that its grid stands for."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial.hermite_e import hermegauss
from numpy.testing import assert_allclose, assert_array_equal

from helpers import codes, criterion_of, estimate, moments_of, scenario, settings
from sortcycle import Parameters, solve
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.grid_error import grid_errors
from sortcycle.dynamics.responses import impulse_responses
from sortcycle.errors import ConfigError
from sortcycle.model.parameters import parameters_in_use
from sortcycle.model.shocks import Shocks

VALUES = {"psi": 0.58, "lambda_theta": 2.61, "sigma_1": 0.372, "z_k_l": 0.1, "rho_z_k": 0.7, "sigma_z_k": 0.12}
P = Parameters(**VALUES)
NODES, WEIGHTS = hermegauss(30)
WEIGHTS /= WEIGHTS.sum()
BOTH = {
    "shocks": {"active": ["z", "z_k"], "z_process": "continuous", "points": {"z": 5, "z_k": 9}},
    "parameters": VALUES,
    "estimation": {"free": [], "moments": "ergodic", "model_filter": "none"},
}


def economy(active, p=P, process="continuous", points=9):
    return Economy(p, Shocks(p, active, {"z": 5, "z_k": points}, process))


def spread(centre, rho, sigma):
    return centre * np.exp(sigma / np.sqrt(1 - rho**2) * NODES)


def test_moments_under_both_wedges_match_quadrature():
    eq = solve(P, spread(P.z_bar, P.rho_z, P.sigma_z)[:, None], z_k=spread(P.z_k_l, P.rho_z_k, P.sigma_z_k))
    share, tfp = (WEIGHTS @ values @ WEIGHTS for values in (eq.labor_share, eq.log_tfp))
    moments = moments_of(settings("paper", BOTH))
    found = dict(zip(moments.names, moments(np.empty((1, 0)))[0], strict=True))
    assert found["labor_share"] == pytest.approx(share, rel=1e-5)
    assert found["tfp_std"] == pytest.approx(np.sqrt(WEIGHTS @ (eq.log_tfp - tfp) ** 2 @ WEIGHTS), rel=0.01)


@pytest.mark.parametrize(("process", "z"), [("continuous", P.z_bar), ("two_state", P.z_l)])
def test_alone_it_leaves_z_at_rest_and_its_response_decays_at_its_persistence(process, z):
    p = replace(P, sigma_z_k=1e-4)
    alone = economy(["z_k"], p, process)
    assert set(alone.states()["z"]) == {z}
    response = impulse_responses(alone, 4, "ergodic").query("variable == 'log_tfp'")["response"]
    impact = np.diff(solve(p, z, z_k=p.z_k_l * np.exp([0, p.sigma_z_k])).log_tfp)
    assert_allclose(response, impact * p.rho_z_k ** np.arange(5), rtol=1e-3)


def test_it_leaves_the_path_of_z_and_has_the_law_of_its_own_parameters():
    paths = [e.states().iloc[e.shocks.path(40_000, seed=3)] for e in (economy(["z"]), economy(["z", "z_k"]))]
    assert_array_equal(paths[0]["z"], paths[1]["z"])
    logs = np.log(paths[1]["z_k"].to_numpy() / P.z_k_l)
    innovations = logs[1:] - P.rho_z_k * logs[:-1]
    assert innovations.std() == pytest.approx(P.sigma_z_k, rel=0.02)
    assert abs(np.corrcoef(innovations, logs[:-1])[0, 1]) < 0.02
    assert abs(np.corrcoef(logs, paths[1]["z"])[0, 1]) < 0.05


def test_the_search_recovers_its_size():
    truth = moments_of(settings("paper", BOTH))(np.empty((1, 0)))[0]
    free = {"estimation": BOTH["estimation"] | {"free": ["z_k_l", "sigma_z_k"]}}
    found, _ = estimate(replace(criterion_of(settings("paper", BOTH | free)), targets=truth), starts=4)
    assert_allclose(found, [P.z_k_l, P.sigma_z_k], rtol=1e-4)


def test_a_coarse_grid_is_measured_and_named():
    wide = replace(P, sigma_z_k=0.3)
    (fine,), (of_z, coarse) = (
        grid_errors(economy(["z_k"], wide, points=41)),
        grid_errors(economy(["z", "z_k"], wide, points=3)),
    )
    assert (of_z.shock, coarse.shock) == ("z", "z_k")
    assert coarse.error > 5 * fine.error
    shocks = {"active": ["z_k"], "points": {"z_k": 3}}
    r = scenario("published", {"shocks": shocks, "parameters": VALUES | {"sigma_z_k": 0.3}, "simulation.periods": 200})
    assert codes(r["accuracy"]) == ["coarse_grid"]


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"shocks.active": ["z", "z_k"], "parameters.z_k_l": 0.1}, "shocks.z_process: continuous"),
        ({"shocks.active": ["z_k"]}, "parameters.z_k_l is 0"),
        ({"estimation.free": ["sigma_z_k"]}, "add z_k there"),
        ({"estimation.free": ["step_revenue_top10"]}, "observes revenue_top10"),
    ],
)
def test_settings_that_give_it_no_meaning_are_refused(changes, remedy):
    with pytest.raises(ConfigError, match=remedy):
        settings("published", changes)


def test_parameters_are_in_use_only_with_their_shock_or_series():
    plain = set(parameters_in_use(["A"], "continuous"))
    assert "z_bar" in plain
    assert set(parameters_in_use(["A", "z_k"], "continuous")) - plain == {"z_k_l", "rho_z_k", "sigma_z_k"}
    observed = set(parameters_in_use(["A"], "continuous", observed=["tfp", "tfpr_dispersion"]))
    assert observed - plain == {"drift_tfpr_dispersion", "step_tfpr_dispersion", "noise_tfpr_dispersion"}
