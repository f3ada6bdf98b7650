"""Each tutorial runs, and its words agree with what its cells show."""

from pathlib import Path

import pandas as pd
import pytest
from matplotlib import pyplot

from manual.pages import examples, says
from sortcycle import Model
from sortcycle.locations import BUNDLED_DATA

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


def run(page, writes=()):
    """The names that the tutorial defines."""
    names = {}
    for cell in examples(page, r"\{code-cell\} python"):
        exec(cell, names)
    assert [path.name for path in Path().iterdir()] == list(writes)
    return names


def test_replicate():
    names = run(page := "tutorials/1-replicate.md")
    verdicts = [names["printed_and_ours"](names[name])["verdict"] for name in ("published", "reconstructed")]
    assert "reproduced" not in set(verdicts[0])
    says(page, "None of the {} numbers", len(verdicts[0]))
    says(page, "Now {} of them are reproduced", sum(verdicts[1] == "reproduced"))
    says(page, "is now {:.2f} where the paper prints", names["on_printed_targets"].parameters.z_h)
    share = names["result"].untargeted.set_index("moment").loc["labor_share_std"]
    says(page, "about {:.0f} times as volatile", share["model"] / share["data"])
    assert any("persistent" in warning for warning in names["result"].warnings)


def test_another_country(capsys):
    names = run(page := "tutorials/2-another-country.md", writes=["wages.csv"])
    assert "2001-2016" in capsys.readouterr().out
    says(page, "covers {} countries", pd.read_csv(BUNDLED_DATA / "pwt110.csv").iloc[:, 0].nunique())
    bundled = Model("data", names["germany"]).evaluate().observations.query("variable == 'wage_inequality'")
    assert list(names["wage_std"]) == list(bundled["value"].pow(0.5).round(3))
    says(page, "inequality is {:.2f}, which", names["model"].targets["wage_inequality"])
    says(
        page,
        "falls from {:.2f} in our first try to {:.2f}",
        names["first_try"].parameters.psi,
        names["result"].parameters.psi,
    )
    lower, upper = names["result"].estimates.loc["psi", ["lower", "upper"]]
    assert lower < names["american"].parameters.psi < upper
    from_file = Model("data", names["germany"] | names["from_file"])
    assert list(from_file.targets) == pytest.approx(list(names["model"].targets))


def test_moments():
    names = run(page := "tutorials/3-moments.md")
    growth = names["by_wedge"].max() / names["by_wedge"].min()
    assert growth.pop("tfp_std") > 5
    assert growth.max() < 1.05
    failed = Model("data", {"targets.labor_share_std": "data", "estimation.starts": 16}).estimate()
    assert "failed_fit" in set(failed.notes["code"])
    says(page, "shrunk from {:.3f} to {:.3f}", names["result"].parameters.z_h, names["joint"].parameters.z_h)
    assert names["joint"].estimates.equals(Model("joint").estimate().estimates)
    assert names["joint"].variance_shares.set_index("shock")["share"]["A"] > 0.99
    skewness = Model("data", names["my_moment"]).estimate().untargeted.iloc[0]
    assert skewness["model"] < 3 * skewness["data"] < 0
    says(page, "rises to {:.2f}", Model("data", names["my_target"]).estimate().parameters.z_h)
    assert "top_wage_ratio" in {*names["mine"].irf["variable"]} & {*names["mine"].simulation}


def test_likelihood_and_the_readmes_finding():
    names = run(page := "tutorials/4-likelihood.md")
    assert names["history"]["z"][2010] > names["history"]["z"][2006]
    says(page, "Of these values, {} is the best", names["by_persistence"].idxmax())
    low, median, high = names["result"].posterior["z_share"].quantile([0.025, 0.5, 0.975])
    assert (median < 0.01, high < 0.1) == (True, True)
    says("../README.md", "explains {:.1%} of the variance of TFP growth", median)
    says("../README.md", "interval from {:.2%} to {:.0%}", low, high)
    assert -0.005 < names["wedge_part"][2009] - names["wedge_part"][2007] < 0
    assert abs(names["result"].model_comparison["log_evidence"].diff().iloc[1]) < 3


def test_experiments():
    names = run(page := "tutorials/5-experiments.md")
    says(page, "the recession costs {:.1f}% of consumption", -names["slump"].welfare["gain"])
    says(page, "and it costs {:.1f}%.", -names["slump"].welfare["gain_rebated"])
    reform = names["reform"]
    assert reform.welfare["gain"] < 0 < reform.welfare["gain_rebated"]
    assert reform.path["output"].iloc[-1] > reform.baseline["output"].iloc[-1]
