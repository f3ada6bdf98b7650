"""The numbers of docs/estimation.md are those of a run."""

import re

import pytest
import yaml

from helpers import said
from manual.pages import examples, says
from sortcycle import Model, Parameters, solve
from sortcycle.estimation.search import misses

PAGE, FEW = "estimation.md", {"estimation.starts": 8}


def test_the_estimates_for_the_united_states():
    result = Model("data", FEW).estimate()
    for row in result.estimates.to_numpy():
        says(PAGE, "| {:.3f} | {:.3f} | {:.3f} to {:.3f} |", *row)
    notes = said(result.standard_errors)
    says(PAGE, "so we cap that at {}, with a warning", re.search(r"rest on a cap of (\S+) on", notes)[1])
    says(PAGE, "{} of the model's samples of 36 years hold none", re.search(r"(\d+%) hold no recession", notes)[1])


def test_the_limits_of_a_miss():
    limits = misses.SHARE_POINTS, misses.OF_MEAN, misses.CORRELATION_POINTS, misses.OF_OTHERS
    says(PAGE, "more than {}, another mean by {:.0%}, a correlation by {}, or any other statistic by {:.0%}", *limits)


@pytest.mark.slow
def test_egypts_warning():
    result = Model("data", {"data.country": "Egypt"}).estimate()
    says(PAGE, "advises `gamma` = {}", re.search(r"fixed parameter gamma = (\S+)", result.warnings[0])[1])
    assert "xi = " in result.warnings[0]
    says(PAGE, "Egypt's labor share is {:.3f}", result.fit["data"][0])


def test_the_recipe_for_a_low_labor_share_fits():
    result = Model("data", yaml.safe_load(examples(PAGE, "yaml")[0]) | FEW).estimate()
    assert set(result.fit["status"]) == {"matched"}
    assert set(result.standard_errors["status"]) == {"identified"}
    assert result.fit["model"][[0, 4]].tolist() == pytest.approx(result.fit["data"][[0, 4]].tolist(), rel=0.02)
    says(PAGE, "which is {:.3f} at the paper's values", float(solve(Parameters(sigma_1=0)).labor_share))


@pytest.mark.slow
def test_the_bias_of_a_long_simulation():
    linear = {"data.detrend.method": "linear", "estimation.starts": 4}
    long, short = (Model("joint", linear | {"estimation.moments": kind}).estimate() for kind in ("simulated", "sample"))
    sizes = long.parameters.sigma_A, short.parameters.sigma_A
    says(PAGE, "`sigma_A` at {:.4f} from the long simulation and at {:.4f} from short ones", *sizes)
    assert any("biased" in text for text in long.warnings)
