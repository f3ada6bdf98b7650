"""The numbers of docs/capital.md are those of its own recipe."""

import pytest
import yaml

from manual.pages import examples, says
from sortcycle import Model

pytestmark = pytest.mark.slow
PAGE = "capital.md"
VOLATILITIES = ["gdp_std", "consumption_std", "investment_std"]


def estimated(**changes):
    """With fewer starts, which reach the same best value."""
    config = yaml.safe_load(examples(PAGE, "yaml")[0])
    config["scenarios"]["capital"]["estimation"]["starts"] = 4
    for section, values in changes.items():
        config["scenarios"]["capital"].setdefault(section, {}).update(values)
    return Model("capital", config).estimate()


def largest_miss(result):
    """Among the three standard deviations, relative to the data."""
    return result.fit.set_index("moment").eval("abs(model / data - 1)")[VOLATILITIES].max()


def test_the_recipe():
    result = estimated()
    fit = result.fit.set_index("moment")
    for side in ("model", "data"):
        says(PAGE, "which are {:.2%}, {:.2%} and {:.2%}", *fit[side][VOLATILITIES])
    assert set(fit["status"]) == {"matched"}
    says(PAGE, "depreciation `delta` of {:.3f}", result.parameters.delta)
    assert result.variance_shares.set_index("shock")["share"]["A"] > 0.999
    ratio = result.untargeted.set_index("moment").eval("model / data")["labor_share_std"]
    says(PAGE, "a labor share that moves {:.1f} times as much", ratio)


def test_another_risk_aversion_fits_as_well():
    result = estimated(parameters={"risk_aversion": 2})
    assert largest_miss(result) < 0.005
    says(PAGE, "the fit is as good, but `delta` is {:.3f}", result.parameters.delta)


@pytest.mark.parametrize("change", [{"targets": {"labor_share_std": "data"}}, {"household": {"rebate_wedges": True}}])
def test_the_exact_match_is_lost(change):
    assert largest_miss(estimated(**change)) > 0.05
