"""A change reruns what depends on it and nothing else, and nothing out of date stays in results/."""

import os
import shutil
import subprocess
import sys
from contextlib import chdir

import pandas as pd
import pytest

from helpers import Project, rules_in, snakemake
from sortcycle import load, read_result, versions
from sortcycle.config.files import combined
from sortcycle.config.load import Config
from sortcycle.locations import BUNDLED_DATA, ROOT
from sortcycle.workflow.execute import execute
from sortcycle.workflow.run import Run

ESTIMATION = {"draw_starts", "search_starts", "select_estimate", "bootstrap_draws"}
DATA = {"prepare_series", "build_targets", "detrend_series"}
OWN_FILE = "my {tfp} & more.csv"
ESTIMATES = "results/data/parameters.parquet"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("built"), {"data.series.tfp.file": OWN_FILE, "simulation.periods": 1000})
    shutil.copy(BUNDLED_DATA / "pwt110_usa.csv", project.folder / OWN_FILE)
    project.call("run")
    return project


@pytest.fixture
def project(built, tmp_path):
    return built.copy(tmp_path / "copy")


@pytest.mark.parametrize(
    ("changes", "reruns", "stays"),
    [
        ({"irf.horizon": 12}, {"simulate_economy", "respond_to_draws"}, ESTIMATION | DATA | {"list_parameters"}),
        ({"parameters.beta": 0.95}, {"simulate_economy"}, ESTIMATION | DATA | {"infer_errors"}),
        ({"inference.bootstrap.draws": 15}, {"bootstrap_draws"}, {"search_starts", "simulate_economy"}),
        ({"moments.tfp_std.label": "x", "data.series.tfp.label": "y"}, {"plot_scenario"}, ESTIMATION | DATA),
        ({"parameters.psi": 0.3, "parameters.rho_A": 0.5}, {"keep_history"}, ESTIMATION | {"simulate_economy"}),
        ({"seed": 2}, ESTIMATION | {"write_readme"}, DATA),
        ({"data.window": [1980, 2013]}, {"build_targets", "search_starts"}, {"prepare_series", "draw_starts"}),
        ({"estimation.output_measure": "income"}, {"search_starts", "simulate_economy"}, {"prepare_series"}),
    ],
)
def test_changing_a_setting(project, changes, reruns, stays):
    assert not project.pending()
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
        *((file, ESTIMATION | DATA, set()) for file in ("workflow/task.py", "config/tracking.py", "config/load.py")),
    ],
)
def test_editing_the_code(built, file, reruns, stays):
    pending = built.pending(edited=file)
    assert reruns <= pending
    assert not stays & pending


@pytest.mark.parametrize(
    "line",
    [
        "from sortcycle import solve",
        "import sortcycle.model.tails as t",
        "from ..model import tails",
        "def f():\n    from sortcycle.model.equilibrium import (\n        solve,\n    )",
    ],
)
def test_an_import_is_followed_in_any_form(line, tmp_path, monkeypatch):
    package = shutil.copytree(versions.PACKAGE, tmp_path / "sortcycle", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "steps" / "mine.py").write_text(line)
    monkeypatch.setattr(versions, "PACKAGE", package)
    assert "model/tails.py" in versions.code_behind(["steps.mine"])
    assert "model/tails.py" not in versions.code_behind(["steps.data"])


def test_a_copy_is_judged_by_its_content_under_plain_snakemake(project):
    arguments = ("--configfile", project.folder / "config.yaml", "--cores", "1")
    assert "Nothing to be done" in snakemake(project.folder, *arguments).stderr
    before = read_result(project.folder / ESTIMATES)
    (project / "data/figures/mine.png").write_text("my own")
    done = snakemake(project.folder, ESTIMATES, *arguments, "--config", "seed=2")
    assert "search_starts" in rules_in(done.stderr)
    assert not read_result(project.folder / ESTIMATES).equals(before)
    for name in ("README.md", "report.html", "data/simulation.parquet", "data/figures/irf.pdf"):
        assert not (project / name).exists()
        assert len(list((project / "history/_set_aside").glob(f"*/{name}"))) == 1
    assert (project / "data/figures/mine.png").exists()
    assert (project / "data/detrended.parquet").exists()


def test_a_users_file_is_judged_by_its_content_and_its_revision_is_shown(project):
    file, before = project.folder / OWN_FILE, read_result(project.folder / ESTIMATES)
    table = pd.read_csv(file, index_col="year")
    table.loc[1990, "rtfpna"] *= 1.02
    table.to_csv(file)
    os.utime(file, (1e9, 1e9))  # as a file copied from an archive would be
    assert "1 observation(s), 1 target(s), 4 estimate(s) changed" in " ".join(project.call("run").split())
    revision = read_result(project / "data/revision/revision.parquet").query("status != 'unchanged'")
    assert revision.iloc[0][["kind", "name", "year", "status"]].tolist() == ["observation", "tfp", 1990, "revised"]
    assert revision.query("kind == 'estimate'")["old"].tolist() == before.query("estimated")["value"].tolist()
    assert read_result(next((project / "history/data").glob("001-*/parameters.parquet"))).equals(before)


def test_what_a_scenario_no_longer_makes_is_set_aside_and_the_users_files_stay(project):
    own = [project / name for name in ("data/notes.parquet", "data/figures/irf_edited.pdf", "data/revision/todo.txt")]
    for path in own:
        path.write_text("my own")
    (project / "data/tables/table1.tex").write_text("edited by hand")
    project.configure({"estimation.free": []})
    output = project.call("run")
    aside = project / "history/_set_aside"
    for name in ("standard_errors.parquet", "intervals.parquet", "figures/bootstrap.png", "shards/points.parquet"):
        assert not (project / "data" / name).exists()
        assert list(aside.glob(f"*/data/{name}"))
    assert [path.read_text() for path in (*own, *aside.glob("*/data/tables/table1.tex"))] == [
        *["my own"] * 3,
        "edited by hand",
    ]
    assert "no longer followed from the settings" in output
    assert len(output.splitlines()) <= 40
    assert load(project / "data").estimates.empty


def test_a_result_that_was_replaced_or_deleted_is_rebuilt(project):
    (project / "data/figures/objective.png").unlink()
    assert project.pending() == {"plot_estimation", "write_report", "write_readme"}
    shutil.copy(project / "data/untargeted.parquet", project / "data/fit.parquet")
    assert "select_estimate" in project.pending()


def frozen(project, monkeypatch, *assignments):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    with chdir(project.folder):
        return project.folder / Run.start(["config.yaml"], assignments, False).file


def test_shards_made_under_other_settings_are_never_combined(project, monkeypatch):
    ours, other = frozen(project, monkeypatch), frozen(project, monkeypatch, "parameters.xi=6")
    monkeypatch.chdir(project.folder)
    assert execute(str(ours), "select_estimate", {"scenario": "data"}) is None
    assert execute(str(other), "search_starts", {"scenario": "data", "shard": "2", "shards": "2"}) is None
    failure = execute(str(ours), "select_estimate", {"scenario": "data"})
    assert "starts-2-of-2.parquet was not made under this run's settings" in failure


def test_a_queued_job_uses_the_frozen_settings_whatever_the_file_now_says(project, monkeypatch):
    """The command is the one that a cluster's executor gives each job."""
    before, file = read_result(project / "data/irf.parquet"), frozen(project, monkeypatch)
    project.configure({"irf.horizon": 3})
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        ROOT / "Snakefile",
        "--configfiles",
        "config.yaml",
        "--mode",
        "remote",
    ]
    command += ["--target-jobs", "simulate_economy:scenario=data", "--allowed-rules", "simulate_economy"]
    written = (project / "data/irf.parquet").stat().st_mtime_ns
    done = subprocess.run(
        [*command, "--force", "--force-use-threads", "--cores", "1"],
        cwd=project.folder,
        env=os.environ,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert (project / "data/irf.parquet").stat().st_mtime_ns > written
    assert read_result(project / "data/irf.parquet").equals(before)
    assert file.exists()


def test_code_that_is_edited_during_a_run_stops_it(project, monkeypatch):
    monkeypatch.setattr(
        "sortcycle.workflow.run.code_checksums", lambda: versions.code_checksums() | {"model/tails.py": "earlier"}
    )
    file = frozen(project, monkeypatch)
    monkeypatch.chdir(project.folder)
    assert "model/tails.py was edited during the run" in execute(str(file), "simulate_economy", {"scenario": "data"})


def test_saved_settings_plan_their_own_scenario_alone(project):
    saved = project / "data/config.yaml"
    with chdir(project.folder):
        original, again = Config(combined(["config.yaml"])), Config(combined([saved]))
    assert again.run == ["data"]
    assert again.scenario("data") == original.scenario("data")
    (project.folder / "config.yaml").unlink()
    assert "Nothing to be done" in project.call("run", "--configfile", saved)


def test_load_says_when_a_folder_mixes_two_runs(project, monkeypatch):
    file = frozen(project, monkeypatch, "irf.horizon=5")
    monkeypatch.chdir(project.folder)
    execute(str(file), "simulate_economy", {"scenario": "data"})  # and then that run is killed
    with pytest.warns(UserWarning, match="mixes two runs: .*irf"):
        assert "mixes two runs" in load(project / "data").warnings[0]


def test_two_scenarios_are_compared_with_their_errors(project):
    project.configure({"scenarios.longer": {"targets": {"tfp_std": "data"}, "data": {"window": [1978, 2023]}}})
    output = project.call("compare", "data", "longer")
    assert "These differ too: data.window" in output
    table = read_result(project / "comparisons/data.vs.longer/revision.parquet").set_index("name")
    targets = table.query("kind == 'target'")
    assert targets.loc["tfp_std", ["old", "new"]].tolist() == pytest.approx([0.009385, 0.008942], abs=1e-6)
    error = load(project / "data").estimates["std_error"]["z_h"]
    assert table["old_std_error"]["z_h"] == error
    assert f"({error:.4f})" in output
    assert (project / "comparisons/data.vs.longer/revision.png").exists()
    assert (project / "report.html").exists()


def test_the_sweep_and_the_panel_are_built_on_request(project):
    grid = {"parameters.xi": [9, 6], "estimation.max_iterations": [300, 1]}
    project.configure({"sweep": {"grid": grid}, "panel": {"firms": 300, "periods": 4}})
    assert not project.pending() & {"estimate_point", "simulate_panel"}
    project.call("run", "sweep", "panel")
    sweep, estimates = read_result(project / "sweep/sweep.parquet"), read_result(project.folder / ESTIMATES)
    assert sweep.query("point == 0")["estimate"].tolist() == estimates.query("estimated")["value"].tolist()
    assert sweep.groupby("point")["status"].first().tolist() == ["identified", "failed"] * 2
    assert len(read_result(project / "data/panel.parquet")) == 1200
    project.configure({"sweep": {"grid": grid | {"parameters.xi": [9, 6, 7]}}, "panel": {"firms": 301, "periods": 4}})
    assert project.call("run", "sweep", "--verbose").count("rule estimate_point:") == 2
    assert not (project / "data/panel.parquet").exists()
