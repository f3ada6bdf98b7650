"""The Markov chains."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from helpers import ALL_SHOCKS, economy
from sortcycle import NoEquilibriumError, Parameters
from sortcycle.model import chains
from sortcycle.model.parameters import SHOCK_PARAMETERS
from sortcycle.model.shocks import Shocks


@pytest.mark.filterwarnings("ignore:The API of rouwenhorst")
def test_rouwenhorst_agrees_with_quantecon():
    from quantecon import rouwenhorst

    peer = rouwenhorst(7, 0.85, 0.02)
    assert_allclose(chains.rouwenhorst_transition(7, 0.85), peer.P, atol=1e-14)
    assert_allclose(0.02 * chains.rouwenhorst_grid(7, 0.85), peer.state_values, atol=1e-14)


def test_a_long_path_follows_the_transition_matrix():
    shocks = economy(["z", "lambda_theta"]).shocks
    path = shocks.path(200_000, seed=1)
    assert_allclose(pd.crosstab(path[:-1], path[1:], normalize="index"), shocks.transition, atol=0.025)
    assert shocks.probability[2:].sum() == pytest.approx(0.023 / 0.335)


def test_every_shock_is_reversible_as_ergodic_moments_assume():
    shocks = Shocks(Parameters(), list(SHOCK_PARAMETERS), dict.fromkeys(SHOCK_PARAMETERS, 3), "continuous")
    flow = shocks.probability[:, None] * shocks.transition
    assert_allclose(flow, flow.T, rtol=1e-12)


def test_adding_a_shock_leaves_the_path_of_the_others():
    alone, together = economy(), economy(ALL_SHOCKS, sigma_2=0.1)
    z = [e.states()["z"].to_numpy()[e.shocks.path(2000, seed=7)] for e in (alone, together)]
    assert_array_equal(*z)
    assert z[0].any()


def test_volatility_shocks_are_centred_on_their_parameters():
    states = economy(ALL_SHOCKS, sigma_2=0.1).states()
    for name, centre in (("A", 1), ("sigma_1", 0.2293), ("sigma_2", 0.1)):
        assert states["probability"] @ np.log(states[name]) == pytest.approx(np.log(centre), abs=1e-12)
    assert states["probability"] @ np.log(states["A"]) ** 2 == pytest.approx(0.01**2 / (1 - 0.9**2))


def test_each_shock_has_its_own_size_and_persistence():
    """No two of these are equal, as their defaults are."""
    autoregressions = {"A": (0.6, 0.02), "sigma_1": (0.3, 0.07), "sigma_2": (-0.4, 0.11)}
    sizes = {"rho_A": 0.6, "sigma_A": 0.02, "rho_1": 0.3, "sigma_l": 0.07, "rho_2": -0.4, "sigma_k": 0.11}
    switches = {"p_l": 0.95, "p_h": 0.55, "p_theta_l": 0.85, "p_theta_h": 0.35, "lambda_theta_ratio": 1.04}
    e = economy(ALL_SHOCKS, sigma_2=0.1, z_l=0.05, lambda_theta=3, **sizes, **switches)
    states, chance, transition = e.states(), e.shocks.probability, e.shocks.transition
    for name, (rho, sigma) in autoregressions.items():
        gap = np.log(states[name].to_numpy()) - chance @ np.log(states[name])
        assert_allclose(transition @ gap, rho * gap, atol=1e-13)
        assert_allclose(transition @ gap**2 - (rho * gap) ** 2, sigma**2)
    for name, low, high, stay_low, stay_high in (
        ("z", 0.05, 0.3984, 0.95, 0.55),
        ("lambda_theta", 3, 3.12, 0.85, 0.35),
    ):
        is_high = states[name].to_numpy() > low
        assert_allclose(states[name], np.where(is_high, high, low))
        assert_allclose(transition @ is_high, np.where(is_high, stay_high, 1 - stay_low))


def test_a_state_with_no_equilibrium_is_refused_by_name():
    with pytest.raises(NoEquilibriumError, match="z = 0, A = 1, lambda_theta = 2.2,"):
        economy(["z", "lambda_theta"], lambda_theta=2.2, rho_theta=0.5, lambda_theta_ratio=1.5).states()
    with pytest.raises(NoEquilibriumError, match=r"rho_theta \* lambda_theta_ratio < 1"):
        economy(["lambda_theta"], lambda_theta_ratio=1.2).states()
