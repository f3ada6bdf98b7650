"""The numbers of the page on the paper's claim, and of the README's finding."""

import pytest

from manual.pages import run_examples, says
from sortcycle.estimation.state_space import linearisation, shares

PAGE = "dispersion.md"


def test_the_thresholds():
    says(PAGE, "moves by {:.0f} points or an end by {:.0f},", *(100 * shift for shift in shares.MOST_SHIFT[:2]))
    says(PAGE, "in the log likelihood exceeds {:g}, or", linearisation.MOST_ERROR)


@pytest.mark.slow
def test_the_finding(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run_examples(PAGE)["result"]
    assert not {"not_converged", "poor_linearisation"} & set(result.notes["code"])
    table = result.shock_shares.set_index(["series", "shock"])
    keys = [("wage_inequality", "wedges"), ("tfpr_dispersion", "wedges"), ("tfp", "z")]
    wages, tfpr, tfp = table.loc[keys, ["share", "lower", "upper"]].to_numpy()
    for page in (PAGE, "../README.md"):
        says(
            page, "{:.0%} of the yearly movement in wage inequality, with a 95% interval from {:.1%} to {:.0%}", *wages
        )
    says(PAGE, "{:.1%} of that in TFPR dispersion, from {:.2%} to {:.0%}", *tfpr)
    says("../README.md", "at most {:.0%} of that", tfpr[2])
    says(PAGE, "to {:.1%} of TFP growth, from {:.2%} to {:.0%}", *tfp)
    assert not table.loc[keys, "prior_driven"].any()
    assert table.loc[[("tfp", "z_k"), ("labor_share", "z")], "prior_driven"].all()
