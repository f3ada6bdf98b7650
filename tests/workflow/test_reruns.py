"""A change reruns what depends on it and nothing else."""

import os
import shutil

import pandas as pd
import pytest

from helpers import Project, made_up_series
from sortcycle import read_result
from sortcycle.locations import BUNDLED_DATA, ROOT

ESTIMATION = {"draw_starts", "search_starts", "select_estimate", "bootstrap_draws"}
DATA = {"prepare_series", "build_targets", "detrend_series"}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A finished run from a copy of the source, which tests may edit."""
    source = tmp_path_factory.mktemp("source")
    for name in ("src", "rules", "workflow", "data"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("downloads"))
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, source)
    project = Project(tmp_path_factory.mktemp("built"), env={"PYTHONPATH": str(source / "src")})
    shutil.copy(BUNDLED_DATA / "pwt110_usa.csv", project.folder / "my {tfp} & more.csv")
    project.configure({"data.series.tfp.file": "my {tfp} & more.csv"})
    project.call("run")
    project.source = source
    return project


@pytest.fixture
def project(built, tmp_path):
    shutil.copytree(built.folder, tmp_path / "copy")
    return Project(tmp_path / "copy", built.changes, built.env)


@pytest.mark.parametrize(
    ("changes", "reruns", "stays"),
    [
        ({"irf.horizon": 12}, {"simulate_economy", "respond_to_draws"}, ESTIMATION | DATA | {"list_parameters"}),
        ({"parameters.beta": 0.95}, {"simulate_economy"}, ESTIMATION | DATA | {"infer_errors"}),
        ({"inference.bootstrap.draws": 15}, {"bootstrap_draws"}, {"search_starts", "simulate_economy"}),
        ({"moments.tfp_std.label": "x", "data.series.tfp.label": "y"}, {"plot_scenario"}, ESTIMATION | DATA),
        ({"parameters.psi": 0.3, "parameters.rho_A": 0.5}, {"keep_history"}, ESTIMATION | {"simulate_economy"}),
        ({"seed": 2}, ESTIMATION, DATA),
        ({"data.window": [1980, 2013]}, {"build_targets", "search_starts"}, {"prepare_series", "draw_starts"}),
    ],
)
def test_changing_a_setting(project, changes, reruns, stays):
    project.configure(changes)
    pending = project.pending()
    assert reruns <= pending
    assert not stays & pending


@pytest.mark.parametrize(
    ("file", "reruns", "stays"),
    [
        ("reporting/figures/style.py", {"plot_scenario", "write_report"}, ESTIMATION | DATA | {"simulate_economy"}),
        ("dynamics/household.py", {"simulate_economy", "respond_to_draws"}, ESTIMATION | DATA),
        ("model/sorting.py", ESTIMATION | {"simulate_economy"}, DATA),
        ("reporting/documents/templates/report.html.j2", {"write_report"}, {"plot_scenario"}),
    ],
)
def test_editing_the_code(built, file, reruns, stays):
    path = built.source / "src" / "sortcycle" / file
    original = path.read_bytes()
    try:
        path.write_bytes(original + b"\n")
        pending = built.pending()
    finally:
        path.write_bytes(original)
    assert reruns <= pending
    assert not stays & pending


def test_a_users_file_is_judged_by_its_content_and_its_revision_is_shown(project):
    file, before = project.folder / "my {tfp} & more.csv", read_result(project / "data/parameters.parquet")
    file.touch()
    assert not project.pending()
    table = pd.read_csv(file, index_col="year")
    table.loc[1990, "rtfpna"] *= 1.02
    table.to_csv(file)
    os.utime(file, (1e9, 1e9))  # as a file copied from an archive would be
    assert "1 observation(s), 1 target(s), 4 estimate(s) changed" in " ".join(project.call("run").split())
    revision = read_result(project / "data/revision/revision.parquet").query("status != 'unchanged'")
    assert revision.iloc[0][["kind", "name", "year", "status"]].tolist() == ["observation", "tfp", 1990, "revised"]
    assert revision.query("kind == 'estimate'")["old"].tolist() == before.query("estimated")["value"].tolist()
    assert read_result(next((project / "history/data").glob("001-*/parameters.parquet"))).equals(before)


def test_two_scenarios_are_compared_the_same_way(project):
    project.configure({"scenarios.longer": {"targets": {"tfp_std": "data"}, "data": {"window": [1978, 2023]}}})
    assert "These differ too: data.window" in project.call("compare", "data", "longer")
    table = read_result(project / "comparisons/data.vs.longer/revision.parquet").query("kind == 'target'")
    assert table.set_index("name").loc["tfp_std", ["old", "new"]].tolist() == pytest.approx(
        [0.009385, 0.008942], abs=1e-6
    )
    assert (project / "comparisons/data.vs.longer/revision.png").exists()


def test_a_failing_job_ends_the_output_with_its_message(project):
    project.configure({"data.window": [1940, 2013]})
    output = project.call("run", succeeds=False)
    assert "do not cover the window 1940-2013" in "".join(output.splitlines()[-5:])
    assert "Traceback" not in output


def test_the_sweep_and_the_panel_are_built_on_request(project):
    grid = {"parameters.xi": [9, 6], "estimation.max_iterations": [300, 1]}
    project.configure({"sweep": {"grid": grid}, "panel": {"firms": 300, "periods": 4}})
    assert not project.pending() & {"estimate_point", "simulate_panel"}
    project.call("run", "sweep", "panel")
    sweep, estimates = read_result(project / "sweep/sweep.parquet"), read_result(project / "data/parameters.parquet")
    assert sweep.query("point == 0")["estimate"].tolist() == estimates.query("estimated")["value"].tolist()
    assert sweep.groupby("point")["status"].first().tolist() == ["identified", "failed"] * 2
    assert len(read_result(project / "data/panel.parquet")) == 1200
    project.configure({"sweep": {"grid": grid | {"parameters.xi": [9, 6, 7]}}})
    assert project.call("run", "sweep", "--dry-run").count("rule estimate_point:") == 2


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
    project = Project(tmp_path, made_up_series(tmp_path) | {"scenarios": scenarios, "run": list(scenarios)})
    output = " ".join(project.call("run").split())
    assert "Not identified: z_h, lambda_theta and lambda_x" in output
    assert "no target responds to sigma_A" in output
    rho = read_result(project / "persistent/intervals.parquet").set_index("parameter").loc["rho_A"]
    tfp = read_result(project / "persistent/irf.parquet").query("shock == 'A' and variable == 'log_tfp'")["response"]
    assert rho["lower"] < rho["estimate"] < rho["upper"]
    assert rho["estimate"] == pytest.approx(tfp.iloc[1] / tfp.iloc[0])
    assert read_result(project / "ridge/targets.parquet")["computed"].all()
    assert read_result(project / "ridge/j_test.parquet")["valid"].item()
