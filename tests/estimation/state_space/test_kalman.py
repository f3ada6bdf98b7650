"""The filter and the smoother on made-up systems, against statsmodels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from state_space_peer import peer_log_density, peer_of

from sortcycle.estimation.state_space import kalman

YEARS, BATCH = 14, 3


def made_up(seed, shocks, has_trend, by_year=False):
    """(a system, observations with late starts, an early end, gaps and an empty year)."""
    rng, series, years = np.random.default_rng(seed), len(has_trend), YEARS if by_year else 1
    own = np.array(has_trend)[:, None] * rng.uniform(0.2, 1, (3, series, BATCH))
    own[2, :2] = 0  # the first two series have no noise
    laws = rng.uniform(-0.5, 0.95, (shocks, BATCH)), rng.uniform(0.3, 2, (shocks, BATCH))
    loadings = rng.normal(size=(years, series, shocks, BATCH))
    system = kalman.System(*laws, rng.normal(size=(years, series, BATCH)), loadings, *own, has_trend)
    observed = np.where(rng.random((YEARS, series)) < 0.2, np.nan, rng.normal(size=(YEARS, series)))
    observed[:4, -1] = observed[-3:, 0] = observed[7] = np.nan
    return system, observed


@pytest.mark.parametrize("by_year", [False, True])
@pytest.mark.parametrize(
    ("shocks", "has_trend"),
    [(3, (False, True, True, True, True)), (1, (False, True)), (2, (False,)), (2, (True, True, True)), (0, (True,))],
)
def test_filter_and_smoother_agree_with_statsmodels(shocks, has_trend, by_year):
    system, observed = made_up(shocks, shocks, has_trend, by_year)
    density, (means, again) = (
        kalman.log_density(system, observed[..., None]),
        kalman.smooth(system, observed[..., None]),
    )
    assert_allclose(again, density, rtol=1e-14)
    for member in range(BATCH):
        peer = peer_of(system, observed, member)
        assert density[member] == pytest.approx(peer_log_density(peer, system), rel=1e-9)
        assert_allclose(means[..., member], peer.smooth().smoothed_state[:shocks].T, atol=1e-8)


def test_drawn_paths_have_the_smoothers_mean_and_variance():
    system, observed = made_up(1, 3, (False, True, True, True))
    many = kalman.System(*(np.repeat(part[..., :1], 5000, axis=-1) for part in system[:7]), system.has_trend)
    paths = kalman.draw_shocks(many, observed[..., None], np.random.default_rng(0))
    peer = peer_of(system, observed).smooth()
    std = np.sqrt(np.diagonal(peer.smoothed_state_cov)[:, :3])
    assert_allclose(paths.std(axis=-1), std, rtol=0.05)
    assert np.all(np.abs(paths.mean(axis=-1) - peer.smoothed_state[:3].T) < 4 * std / np.sqrt(5000))
