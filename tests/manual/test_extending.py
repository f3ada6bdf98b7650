"""The numbers and names of docs/extending.md."""

import pytest
import yaml

from manual.pages import examples, run_examples, says, text_of
from sortcycle import Model, Parameters, solve
from sortcycle.config.variables import STATISTICS, VARIABLES

PAGE = "extending.md"


def test_every_built_in_name_is_listed():
    assert [name for name in (*VARIABLES, *STATISTICS) if f"`{name}`" not in text_of(PAGE)] == []


@pytest.mark.slow
def test_the_examples_give_what_the_page_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, p = run_examples(PAGE), Parameters()
    says(PAGE, "the share is {:.3f} in a boom and {:.3f} in a recession", *names["top1"](solve(p, [0, p.z_h])))
    skewness = names["result"].untargeted.loc[0, ["data", "model"]]
    says(PAGE, "The skewness of TFP is {:.2f} in the data and {:.2f} in the model", *skewness)
    assert names["robust"].estimates["std_error"]["z_h"] > 0
    for settings in examples(PAGE, "yaml"):
        assert (
            Model("published", yaml.safe_load(settings)).estimate().untargeted["model"].notna().tolist() == [True] * 2
        )
