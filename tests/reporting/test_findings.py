"""The report's claims follow the results: given other results, made up here, they say otherwise."""

import pandas as pd
import pytest
from sortcycle.reporting.results import Results

from helpers import settings
from sortcycle import paper
from sortcycle.reporting.documents.findings import findings
from sortcycle.store import write_result


def headlines(folder, sign=-1, objective=1e-4, ours=0.7901, gdp_std=0.02, shares=(0.7, 0.3, 0)):
    printed = paper.TABLE_1 | paper.TABLE_2_PARAMETERS
    tables = {
        "parameters": {"parameter": list(printed), "value": list(printed.values())},
        "signs": {"shock": ["z"], "variable": ["var_log_wage"], "sign": [sign]},
        "fit": {"moment": ["labor_share"]},
        "starts": {"reached_best": [True]},
        "variance_shares": {"shock": ["z", "A", "interaction"], "share": shares},
        "untargeted": {"moment": ["gdp_std"], "data": [0.02], "model": [gdp_std]},
    }
    for name, columns in tables.items():
        table = pd.DataFrame(columns)
        table.attrs = {"objective": objective}
        write_result(folder / f"{name}.parquet", table, {})
    numbers = pd.DataFrame({"quantity": ["wages", "log_gdp_on_impact"], "paper": [0.7901, -0.09], "ours": [ours, -0.1]})
    numbers = numbers.assign(
        scenario="x", basis="computed", section="", label="", difference=numbers["ours"] - numbers["paper"]
    )
    return " ".join(finding.headline for finding in findings([Results("x", settings(), folder.iterdir())], numbers))


@pytest.mark.parametrize(
    ("change", "before", "after"),
    [
        ({"ours": 0.71}, "results follow", "results do not follow"),
        ({"sign": 1}, "The dispersions move as", "Not every dispersion"),
        ({"objective": 1e-3}, "fits better", "fits no better"),
        ({"shares": (0.1, 0.9, 0)}, "the shock to z", "the shock to A"),
        ({"gdp_std": 0.05}, "leave out the quoted targets", "far from the data"),
    ],
)
def test_a_claim_turns_with_the_result(tmp_path, change, before, after):
    assert before in headlines(tmp_path)
    assert after not in headlines(tmp_path)
    assert after in headlines(tmp_path, **change)
