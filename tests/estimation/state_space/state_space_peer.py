"""One of our systems as statsmodels writes it, for the tests and the benchmark of speed."""

import numpy as np
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother


def peer_of(system, observed, member=0):
    """The trends start from statsmodels' exact diffuse prior. `observed` is by year and series."""
    rho, innovation, intercept, loadings, drift, step, noise = (part[..., member] for part in system[:7])
    trending = np.flatnonzero(system.has_trend)
    shocks, states = len(rho), len(rho) + len(trending)
    peer = KalmanSmoother(observed.shape[1], states, tolerance=0)
    peer.bind(np.ascontiguousarray(observed))
    design = np.dstack([loadings, np.tile(np.eye(observed.shape[1])[:, trending], (len(loadings), 1, 1))])
    peer["design"], peer["obs_intercept"], peer["obs_cov"] = design.transpose(1, 2, 0), intercept.T, np.diag(noise**2)
    peer["transition"], peer["selection"] = np.diag([*rho, *np.ones(len(trending))]), np.eye(states)
    peer["state_intercept"] = np.array([*np.zeros(shocks), *drift[trending]])[:, None]
    peer["state_cov"] = np.diag(np.square([*innovation, *step[trending]]))
    start = Initialization(states)
    if shocks:
        start.set((0, shocks), "known", stationary_cov=np.diag(innovation**2 / (1 - rho**2)))
    if len(trending):
        start.set((shocks, states), "diffuse")
    peer.initialize(start)
    return peer


def peer_log_density(peer, system):
    """statsmodels gives each trend's first observation the constant of a normal density, and we give it nothing."""
    return peer.loglike() + sum(system.has_trend) * np.log(2 * np.pi) / 2
