"""Which years count as observed, and what the likelihood says to bad input. The series here are made up."""

import numpy as np
import pandas as pd
import pytest

from helpers import scenario
from sortcycle import Model
from sortcycle.errors import ConfigError, DataError, EstimationError
from sortcycle.estimation.likelihood.observed import filled_years
from sortcycle.methods.likelihood.estimator import observed

YEARS = np.arange(1978, 2014)
SHARE = pd.Series(0.61 + 0.01 * np.sin(YEARS), YEARS)


def given(labor_share):
    return {"data.series.labor_share.values": labor_share}


def test_of_a_stretch_of_one_value_only_the_year_beside_real_data_counts():
    share = SHARE.copy()
    share.loc[:1981], share.loc[1990:1992], share.loc[2011:] = share[1981], share[1990], share[2011]
    share.loc[2000:2003] = np.linspace(share[2000], share[2003], 4)
    assert filled_years(share).tolist() == [1978, 1979, 1980, 1991, 1992, 2001, 2002, 2012, 2013]


def test_a_rounded_share_may_repeat_by_chance_but_not_for_long():
    share = pd.Series([0.6, 0.61, 0.61, 0.62, 0.63, 0.6, 0.6, 0.6, 0.6, 0.59], range(10))
    assert filled_years(share).tolist() == [6, 7, 8]


def test_brazils_repeated_years_are_left_out_and_it_says_so():
    assert observed(scenario("likelihood", {"data.country": "BRA"}))[0].years.tolist() == list(range(1992, 2014))
    whole, later = (Model("likelihood", {"data.country": "BRA", "data.window": [y, 2013]}) for y in (1978, 1992))
    assert np.isfinite(whole.log_likelihood()) and whole.log_likelihood() == later.log_likelihood()
    assert "1978-1991, which are left out" in str(whole.evaluate())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (given(SHARE.drop(1990)), "a gap in 1990.*Supply what is missing"),
        (given(0 * SHARE + 0.6), "labor_share for United States is constant in 1978-2013.*Change data.window"),
        ({"data.series.tfp.values": 0 * SHARE + 1}, "tfp for United States is constant"),
        ({"data.window": [2009, 2013]}, "has 5 observed year.*8 are needed. Widen data.window"),
        ({"data.country": "BEN"}, "Benin has 6 observed year.*only repeats or interpolates the labor share in"),
        ({"data.series.tfp.country": "FRA"}, "labor share is of United States and TFP of France"),
    ],
)
def test_unusable_series_are_refused(changes, message):
    with pytest.raises(DataError, match=message):
        Model("likelihood", changes).estimate()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"priors.rho_z": ["uniform", 0, 1.2]}, r"priors.rho_z .* must lie in \(-1, 1\)"),
        ({"priors.z_bar": ["normal", 0.1, 0.1]}, "reaches from -0.2 to 0.4, but z_bar must lie in"),
        ({"priors.psi": ["gamma", 0.5, 0.1]}, "priors.psi .* reaches from 0 to inf"),
        ({"priors.psi": ["uniform", 0.8, 0.2]}, "first must be below the second"),
        ({"priors.psi": ["beta", 0.5, 0.6]}, "variance below"),
        ({"priors.psi": ["normal", 0.5, 0]}, "second must be positive"),
        ({"priors.z_bar": ["log_uniform", 0, 1]}, "must be above 0"),
        ({"priors.psi": ["unifrom", 0, 1]}, "Did you mean 'uniform'"),
        ({"priors.psi": [0, 1]}, "a family and two numbers"),
        ({"priors.psi": {"mean": 0.5}}, "priors.psi.*a family and two numbers"),
        ({"data.detrend.method": "linear"}, "asks for a filter.*unfiltered.*estimation.method: smm"),
        ({"data.detrend.smoothing": 6.25}, "asks for a filter"),
        ({"shocks.active": ["z"]}, r"shocks.active: \[z, A\]"),
        ({"shocks.z_process": "two_state"}, "z_process: continuous"),
        ({"parameters.z_k_l": 0.1}, "cannot tell one from A"),
        ({"estimation": {"runs": 100, "particles": 100_000}}, "limit is 1,000,000"),
        ({"estimation.free": ["beta"]}, "affects neither"),
        ({"estimation.free": ["psi"], "parameters.sigma_A": 0}, "needs both shocks to move"),
        ({"data.country": "Afghanistan"}, "none is bundled for Afghanistan"),
    ],
)
def test_settings_that_do_not_suit_it_are_refused(changes, message):
    with pytest.raises(ConfigError, match=message):
        Model("likelihood", changes)


@pytest.mark.parametrize(
    ("prior", "message"),
    [
        (
            [0, 0.228],
            r"In 2000-2002 the labor share is above the model's ceiling of 0.62.*gamma, xi, alpha and sigma_1",
        ),
        ([0.7, 0.9], "In 1978-2013 the labor share is below .* floor is set by .*lambda_theta"),
    ],
)
def test_if_no_prior_draw_can_produce_the_data_it_names_the_years_and_the_parameters(prior, message):
    changes = {"estimation": {"free": ["sigma_1"], "particles": 50}, "priors.sigma_1": ["uniform", *prior]}
    with pytest.raises(EstimationError, match=f"No draw from the priors can produce the data. {message}"):
        Model("likelihood", changes).estimate()


def test_evaluating_impossible_parameters_warns_and_gives_no_history():
    result = Model("likelihood").evaluate(sigma_1=0.228)
    assert result.decomposition[["z", "log_tfp_z", "log_tfp_A", "log_gdp_z"]].isna().all(axis=None)
    assert any("likelihood is zero. In 2000-2002 the labor share is above" in text for text in result.warnings)


def test_a_filtered_target_is_ignored_with_a_warning():
    result = Model("likelihood", {"targets.tfp_std": "data"}).evaluate()
    assert result.fit.set_index("moment")["model"].isna().to_dict() == {
        name: name == "tfp_std" for name in result.fit["moment"]
    }
    assert any("ignores the target tfp_std" in text for text in result.warnings)


@pytest.mark.parametrize("method", ["log_likelihood", "moments", "evaluate"])
def test_a_capital_wedge_is_refused_and_never_ignored(method):
    with pytest.raises(ConfigError, match="cannot tell one from A"):
        getattr(Model("likelihood"), method)(z_k_l=0.1)


def test_bounds_that_the_prior_overrides_are_not_ignored_in_silence():
    estimation = {"free": ["z_bar", "sigma_z"], "runs": 2, "particles": 50, "bounds": {"z_bar": [0.2, 1]}}
    warnings = Model("likelihood", {"estimation": estimation}).estimate().warnings
    assert [text.split()[0] for text in warnings if "does not bind" in text] == ["estimation.bounds.z_bar"]
