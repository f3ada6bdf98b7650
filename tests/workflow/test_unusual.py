"""Scenarios far from the defaults run through to the report, and downloads go through the workflow."""

import re

import pytest

from dataset_server import DatasetServer, reference_downloads
from helpers import Project, made_up_series
from sortcycle import read_result

pytestmark = pytest.mark.slow

SHORT = {"simulation.periods": 1000}


def test_unusual_scenarios_run_to_the_report(tmp_path):
    quoted_only = dict.fromkeys(["revenue_top10", "revenue_top50_10", "tfp_std", "wage_inequality"])
    scenarios = {
        "ridge": {"estimation": {"free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"], "weights": "optimal"}},
        "persistent": {
            "shocks": {"active": ["z", "A"]},
            "targets": {"labor_share_std": "data", "tfp_autocorr": "data"},
            "estimation": {"free": ["psi", "z_h", "lambda_theta", "sigma_1", "sigma_A", "rho_A"], "moments": "ergodic"},
            "data": {"detrend": {"method": "linear"}},
        },
        "standard": {
            "parameters": {"psi": 0, "sigma_1": 0, "lambda_theta": 8},
            "shocks": {"active": ["A"]},
            "targets": quoted_only,
            "estimation": {"free": ["sigma_A"]},
            "data": {"window": [1960, 1990], "detrend": {"method": "hamilton"}},
        },
    }
    project = Project(tmp_path, made_up_series(tmp_path) | SHORT | {"scenarios": scenarios, "run": list(scenarios)})
    output = " ".join(project.call("run").split())
    assert "Not identified: z_h, lambda_theta and lambda_x" in output
    assert "no target responds to sigma_A" in output
    rho = read_result(project / "persistent/intervals.parquet").set_index("parameter").loc["rho_A"]
    tfp = read_result(project / "persistent/irf.parquet").query("shock == 'A' and variable == 'log_tfp'")["response"]
    assert rho["lower"] < rho["estimate"] < rho["upper"]
    assert rho["estimate"] == pytest.approx(tfp.iloc[1] / tfp.iloc[0])
    assert read_result(project / "ridge/targets.parquet")["computed"].all()
    assert read_result(project / "ridge/j_test.parquet")["valid"].item()


def test_full_downloads_its_data_and_a_fit_at_the_edge_is_said_first(tmp_path):
    with DatasetServer(reference_downloads()) as server:
        changes = server.mirrors | {"estimation.weights": "optimal", "run": ["full"]}
        project = Project(tmp_path, changes, {"no_proxy": "127.0.0.1"})
        output = project.call("run", "full")
    assert sorted(server.requests) == ["gos2014", "kmz2024"]
    assert "CC BY-NC-SA" in output
    assert len(output.splitlines()) <= 40
    assert re.search(
        r"jobs done. WARNING: The best fit lies at the edge where the equilibrium ceases", " ".join(output.split())
    )
    assert read_result(project / "full/targets.parquet")["computed"].all()
    assert read_result(project / "full/standard_errors.parquet")["std_error"].isna().all()
    assert "gos2014" in set(read_result(project / "evidence.parquet")["series"])
    page = (project / "report.html").read_text(encoding="utf-8")
    assert "1. The estimation of the scenario <samp>full</samp> (United States) failed" in page


def test_a_withdrawn_download_says_where_to_put_the_file(tmp_path):
    with DatasetServer({}) as server:
        output = Project(tmp_path, server.mirrors, {"no_proxy": "127.0.0.1"}).call(
            "run", "results/full/targets.parquet", succeeds=False
        )
    assert re.search(r"Error: .*by hand.*data/downloads/", output)
    assert not list(tmp_path.glob("data/downloads/*.xlsx"))


def test_countries_are_swept_and_compared_but_not_called_revisions(tmp_path):
    german = {"data": {"country": "Germany"}, "targets": {"labor_share": "data", "tfp_std": "data"}}
    grid = {"data.country": ["USA", "DEU", "POL", "EST"]}
    project = Project(tmp_path, SHORT | {"scenarios.german": german, "sweep": {"grid": grid}})
    output = project.call("compare", "data", "german", "sweep")
    assert "data describes United States and german Germany, so their data are not compared" in output
    table = read_result(project / "comparisons/data.vs.german/revision.parquet")
    assert not {"revised", "observation"} & {*table["status"], *table["kind"]}
    sweep = read_result(project / "sweep/sweep.parquet").drop_duplicates("point").set_index("data.country")
    assert sweep["status"][["DEU", "EST"]].tolist() == ["identified", "failed"]
    assert "do not cover the window" in sweep["message"]["EST"]
    assert (project / "sweep/sweep.png").exists()
