"""The sampling error of a statistic that is known only as a function. All series here are made up."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from sortcycle.config.variables import Definition
from sortcycle.data.statistics import terms_of
from sortcycle.data.terms import drawn_years
from sortcycle.estimation.inference.sampling import long_run_covariance


def sample(years, rho=0.5, seed=0):
    x = lfilter([1], [1, -rho], np.random.default_rng(seed).standard_normal(years + 50))[50:]
    return pd.DataFrame({"x": x}, np.arange(1900, 1900 + years))


def own(function, data):
    return terms_of(Definition("own", ["x"], function=function, detrend=False), data, None)


def variance(term, bandwidth="auto"):
    return long_run_covariance({"m": term}, ["m"], bandwidth).matrix.item()


def autocorrelation(x):
    x = x - x.mean()
    return x[1:] @ x[:-1] / (x @ x)


@pytest.mark.parametrize(
    ("years", "bandwidth", "tolerance"), [(36, 1, 1e-9), (36, 8, 1e-9), (20, 19, 1e-9), (900, 40, 0.05)]
)
def test_for_a_mean_it_is_newey_and_wests_estimate(years, bandwidth, tolerance):
    data = sample(years + 5)
    terms = {"own": own(np.mean, data[5:]), "twin": terms_of(Definition("mean", ["x"]), data[5:], None)}
    terms["longer"] = terms_of(Definition("std", ["x"]), data, None)
    matrix = long_run_covariance(terms, list(terms), bandwidth).matrix
    assert_allclose(matrix[0], matrix[1], atol=tolerance * matrix[1, 1])


@pytest.mark.parametrize(
    ("function", "rho", "limit"), [(np.median, 0.0, np.pi / 2), (autocorrelation, 0.5, 1 - 0.5**2)]
)
def test_it_has_the_known_variance_of_a_median_and_of_an_autocorrelation(function, rho, limit):
    found = [variance(own(function, sample(400, rho, seed))) for seed in range(25)]
    assert 400 * np.mean(found) == pytest.approx(limit, rel=0.2)


def test_draws_are_centred_where_joining_blocks_would_shift_them():
    data, rng = sample(36, rho=0.8), np.random.default_rng(3)
    drawn, term = np.array([drawn_years(data.index.to_numpy(), 4, rng) for _ in range(300)]), own(autocorrelation, data)
    plain = np.array([autocorrelation(data["x"].to_numpy()[row - 1900]) for row in drawn]) - term.value
    deviations = term.deviations(drawn, 4)
    assert plain.mean() < -0.1
    assert abs(deviations.mean()) < 0.02
    assert_allclose(deviations - deviations.mean(), plain - plain.mean(), atol=1e-12)
