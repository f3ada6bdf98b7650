"""Follow docs/extending.md, on a copy of the package."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

from sortcycle import Model, Parameters, solve
from sortcycle.locations import BUNDLED_DATA, DEFAULT_CONFIG, PACKAGE, ROOT

PAGE = (ROOT / "docs" / "extending.md").read_text("utf-8")
USE = """
import pandas as pd
from sortcycle import Model
from sortcycle.reporting.tables.cycle import business_cycle

model = Model("paper", {
    "moments.top": {"statistic": "mean", "of": "revenue_top1"},
    "moments.top_std": {"statistic": "std", "of": "revenue_top1"},
    "targets.top": "data",
    "untargeted": ["top_std"],
    "data.series.revenue_top1.file": "made_up.csv",
    "dating.observe": ["revenue_top1"],
    "simulation.periods": 1000,
})
result = model.evaluate()
found = {name: getattr(result, name) for name in "states simulation irf untargeted business_cycle dating".split()}
found |= {"target": model.targets["top"], "moment": model.moments()["top"]}
found["typeset"] = [result.table("states").to_latex(), business_cycle(result._scenario).to_latex()]
pd.to_pickle(found, "found.pickle")
"""


def block(language):
    (text,) = re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)
    return text


def test_a_new_moment_is_reported():
    result = Model("published", yaml.safe_load(block("yaml"))).estimate()
    assert result.untargeted.set_index("moment").loc["share_after_tfp", ["data", "model"]].notna().all()
    assert "Labor share on last year's TFP" in repr(result.table("untargeted"))


def test_a_variable_declared_in_one_place_is_everywhere(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "src" / "sortcycle")
    shutil.copytree(BUNDLED_DATA, tmp_path / "data")
    shutil.copy(DEFAULT_CONFIG, tmp_path)
    file = tmp_path / re.search(r"`VARIABLES` in `(.*?)`", PAGE)[1]
    lines = block("diff").splitlines(keepends=True)
    before, after = ("\n" + "".join(line[1:] for line in lines if line[0] in marks) for marks in (" ", " +"))
    file.write_text(file.read_text("utf-8").replace(before, after), "utf-8")

    years, by_state = np.arange(1978, 2014), solve(Parameters(), [0, Parameters().z_h]).revenue_share(0.01)
    made_up = by_state[(years == 1990).astype(int)] + 0.003 * np.random.default_rng(0).standard_normal(36)
    pd.DataFrame({"year": years, "value": made_up}).to_csv(tmp_path / "made_up.csv", index=False)
    env = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    run = subprocess.run(
        [sys.executable, "-c", USE], cwd=tmp_path, env=env, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr

    found = pd.read_pickle(tmp_path / "found.pickle")
    path, row = found["simulation"], found["business_cycle"].set_index("variable").loc["revenue_top1"]
    assert found["states"]["revenue_top1"].tolist() == pytest.approx(by_state)
    assert path["revenue_top1"].tolist() == pytest.approx(by_state[path["state"]])
    impact = found["irf"].set_index(["variable", "horizon"])["response"]["revenue_top1", 0]
    assert impact == pytest.approx((by_state[1] - by_state[0]) * 0.312 / 0.335)
    assert (found["target"], found["moment"]) == pytest.approx((made_up.mean(), path["revenue_top1"][100:].mean()))
    assert found["untargeted"].loc[0, ["data", "model"]].tolist() == pytest.approx([row["data_std"], row["model_std"]])
    assert found["dating"].attrs["dated"] == [1990]
    assert all(r"Revenue share, top 1\% &" in latex for latex in found["typeset"])
