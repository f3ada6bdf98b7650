"""Priors, the sampler, its evidence and the maximum, each against another method."""

from dataclasses import replace

import emcee
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import minimize
from scipy.special import logsumexp

from helpers import scenario
from sortcycle.estimation.likelihood import smc
from sortcycle.estimation.likelihood.maximum import maximise
from sortcycle.estimation.likelihood.posterior import MOST_R_HAT, log_evidence_of, r_hat
from sortcycle.estimation.likelihood.priors import at_score, infinite_at, score_of
from sortcycle.estimation.likelihood.profile import profile
from sortcycle.methods.likelihood.estimator import ByLikelihood


def pooled(own, runs=2, particles=500):
    return pd.concat([own.run(number, particles, seed=5) for number in range(runs)], ignore_index=True)


@pytest.mark.parametrize(
    ("prior", "law"),
    [
        (("uniform", 0.2, 0.7), stats.uniform(0.2, 0.5)),
        (("log_uniform", 0.01, 3), stats.loguniform(0.01, 3)),
        (("normal", 0.3, 0.05), stats.norm(0.3, 0.05)),
        (("gamma", 0.6, 0.2), stats.gamma(9, scale=0.6 / 9)),
        (("beta", 0.4, 0.2), stats.beta(2, 3)),
    ],
)
def test_each_prior_is_scipys(prior, law):
    scores = np.array([-2.5, -0.3, 1.7])
    assert at_score(prior, scores) == pytest.approx(law.ppf(stats.norm.cdf(scores)))
    assert score_of(prior, at_score(prior, scores)) == pytest.approx(scores)


@pytest.mark.parametrize(
    ("prior", "ends"),
    [
        (("beta", 0.85, 0.3), [0, 1]),
        (("beta", 0.9, 0.1), [1]),
        (("beta", 0.1, 0.1), [0]),
        (("beta", 0.8, 0.1), []),
        (("beta", 0.5, 0.2887), []),
        (("gamma", 0.1, 0.2), [0]),
        (("gamma", 0.1, 0.1), []),
        (("log_uniform", 0.001, 1), []),
    ],
)
def test_where_a_priors_density_is_infinite(prior, ends):
    assert infinite_at(prior) == ends


def test_two_normal_peaks_and_a_wall_have_their_known_evidence_and_weights():
    centres, weights, width = np.array([[1.5, 0.5, 0], [-0.5, -1, 0]]), np.array([0.8, 0.2]), 0.1

    def log_likelihood(x):
        peaks = logsumexp(stats.norm(centres[:, None], width).logpdf(x).sum(axis=2), axis=0, b=weights[:, None])
        return np.where(x[:, 2] > 0, peaks, -np.inf)

    masses = weights * stats.norm(0, np.hypot(1, width)).pdf(centres).prod(axis=1) / 2
    run = smc.sample(log_likelihood, 3, 4000, np.random.default_rng(0))
    assert run.log_evidence == pytest.approx(np.log(masses.sum()), abs=0.2)
    first = run.points[:, 1] > -0.25
    assert first.mean() == pytest.approx(masses[0] / masses.sum(), abs=0.04)
    assert run.points[first, 0].std() == pytest.approx(width, rel=0.07)


@pytest.mark.parametrize(
    ("free", "priors", "box"),
    [
        (["sigma_1", "z_bar"], {"sigma_1": ["uniform", 0.3, 0.45]}, [(-3, 2), (-1, 0.7)]),
        (["sigma_z", "growth_A"], {"sigma_z": ["gamma", 0.06, 0.02]}, [(-3, 2), (-0.2, 0.6)]),
        (["sigma_A", "z_bar"], {"sigma_A": ["uniform", 0.015, 0.05]}, [(-5.5, 0), (-0.6, 0.3)]),  # against the data
    ],
)
def test_the_evidence_and_the_means_equal_those_by_quadrature(free, priors, box):
    own = ByLikelihood(scenario("likelihood", {"estimation.free": free, "priors": priors})).problem()
    axes = [np.linspace(*ends, 70) for ends in box]
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    logs = own.at_scores(grid) + stats.norm.logpdf(grid).sum(axis=1) + np.log(np.ptp(box, axis=1) / 69).sum()
    weights = np.exp(logs - logsumexp(logs))
    mean = weights @ grid
    spread = np.sqrt(weights @ (grid - mean) ** 2)

    runs = pooled(own, particles=800)
    assert log_evidence_of(runs, 2).log_evidence == pytest.approx(logsumexp(logs), abs=0.2)
    assert (np.abs(runs[free].mean() - mean) < 0.12 * spread).all()
    assert runs[free].std().to_numpy() == pytest.approx(spread, rel=0.1)


@pytest.mark.slow
def test_the_us_posterior_is_emcees():
    own = ByLikelihood(scenario("likelihood")).problem()
    ours = pooled(own, particles=1000)[own.likelihood.free].to_numpy()
    sampler = emcee.EnsembleSampler(
        200, 8, lambda x: own.at_scores(x) - np.vecdot(x, x) / 2, moves=emcee.moves.DEMove(), vectorize=True
    )
    sampler.random_state = np.random.RandomState(0).get_state()
    sampler.run_mcmc(ours[0] + 0.002 * np.random.default_rng(0).standard_normal((200, 8)), 1500)
    theirs = sampler.get_chain(discard=600, flat=True)
    gaps = np.quantile(ours, [0.1, 0.5, 0.9], axis=0) - np.quantile(theirs, [0.1, 0.5, 0.9], axis=0)
    assert (np.abs(gaps) < 0.25 * theirs.std(axis=0)).all()


def test_r_hat_passes_runs_that_agree_and_fails_a_shifted_or_a_narrow_one():
    draws = np.random.default_rng(0).standard_normal((4, 1000))
    assert r_hat(draws) < 1.005
    assert r_hat(draws + np.array([[0.6], [0], [0], [0]])) > MOST_R_HAT
    assert r_hat(draws * np.array([[0.5], [1], [1], [1]])) > MOST_R_HAT


def test_evidence_averages_the_runs_before_the_log_and_doubts_a_wide_spread():
    runs = pd.DataFrame({"run": [0, 0, 1, 1], "log_evidence": np.log([2, 2, 18, 18])})
    assert log_evidence_of(runs, 2) == (pytest.approx(np.log(10)), pytest.approx(np.log(3)), False)
    assert log_evidence_of(runs, 3)[::2] == (-np.inf, False)


def test_the_maximum_and_the_profile_are_those_that_scipy_finds():
    own = ByLikelihood(scenario("likelihood", {"estimation.free": ["sigma_1", "z_bar", "sigma_z"]})).problem()
    runs = pooled(own, runs=1, particles=300)
    scores = runs[own.likelihood.free].to_numpy()
    table = profile(own, scores, runs["log_likelihood"].to_numpy())
    peak, near = table[table["is_maximum"]].iloc[0], table[~table["is_maximum"]].iloc[6]

    def highest(likelihood, start):
        return -minimize(lambda x: -likelihood(x[None])[0], start, method="Nelder-Mead", tol=1e-4).fun

    held = replace(
        own.likelihood, free=["sigma_1", "sigma_z"], fixed=replace(own.likelihood.fixed, z_bar=near["z_bar"])
    )
    assert peak["log_likelihood_with_targets"] == pytest.approx(highest(own.likelihood, [0.37, 0.05, 0.045]), abs=1e-3)
    assert near["log_likelihood_with_targets"] == pytest.approx(highest(held, [0.4, 0.04]), abs=1e-3)
    assert table["log_likelihood_with_targets"].idxmax() == peak.name and table["z_bar"].is_monotonic_increasing


def test_a_spike_at_a_wall_is_no_maximum():
    def spiked(x):
        return np.where(x[:, 0] < 1, -np.log(np.abs(1 - x[:, 0])) / 2 - 2 * (x**2).sum(axis=1), -np.inf)

    found = maximise(spiked, np.array([[0, 1.0], [0.95, 1]]), 0.05 * np.eye(2), np.zeros((2, 2), bool))
    assert found.converged.tolist() == [True, False]
    assert found.points[0] == pytest.approx([(1 - np.sqrt(0.5)) / 2, 0], abs=0.01)
