"""The numbers of docs/capital.md are those of its own recipe."""

import pytest
import yaml

from manual.pages import examples, says
from sortcycle import Model

pytestmark = pytest.mark.slow
PAGE, SHOWN = "capital.md", ["z_h", "sigma_A", "delta"]
VOLATILITIES = ["gdp_std", "consumption_std", "investment_std"]


def estimated(**changes):
    """With fewer starts, which reach the same best value."""
    config = yaml.safe_load(examples(PAGE, "yaml")[0])
    config["scenarios"]["capital"]["estimation"]["starts"] = 4
    for section, values in changes.items():
        config["scenarios"]["capital"].setdefault(section, {}).update(values)
    return Model("capital", config).estimate()


def test_the_recipe():
    result = estimated()
    for name, row in result.estimates.loc[SHOWN].iterrows():
        says(PAGE, "| `{}` | {:.4f} | {:.4f} | {:.4f} to {:.4f} |", name, *row)
    fit = result.fit.set_index("moment")
    for side in ("model", "data"):
        says(PAGE, "which are {:.2%}, {:.2%} and {:.2%}", *fit[side][VOLATILITIES])
    worst = fit.eval("abs(model / data - 1)").idxmax()
    assert (worst, set(fit["status"])) == ("revenue_top10", {"matched"})
    says(PAGE, "top tenth of firms, {:.3f} against {:.3f}", *fit.loc[worst, ["model", "data"]])
    assert result.variance_shares.set_index("shock")["share"]["A"] > 0.999
    ratio = result.untargeted.set_index("moment").eval("model / data")["labor_share_std"]
    says(PAGE, "a labor share that moves {:.1f} times as much", ratio)
    assert fit["data"]["gdp_std"] / Model("data").targets["tfp_std"] == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("section", "change"),
    [
        ("parameters", "risk_aversion: 2"),
        ("parameters", "rho_A: 0.95"),
        ("targets", "labor_share_std: data"),
        ("household", "rebate_wedges: true"),
    ],
)
def test_each_change(section, change):
    result = estimated(**{section: yaml.safe_load(change)})
    numbers = [*result.estimates["estimate"][SHOWN], *100 * result.fit.set_index("moment")["model"][VOLATILITIES]]
    says(PAGE, "| `{}` | {:.3f} | {:.3f} | {:.3f} | {:.2f}, {:.2f}, {:.2f} |", change, *numbers)
    assert any(text.startswith("Weak") for text in result.warnings) == (section == "household")
