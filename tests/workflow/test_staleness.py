"""A change reruns what depends on it and nothing else, and nothing out of date stays in results/."""

import os
import shutil
from contextlib import chdir

import pandas as pd
import pytest

from helpers import Project, rules_in, snakemake
from sortcycle import SortcycleError, load, read_result
from sortcycle.config.layers import combined
from sortcycle.config.load import Config
from sortcycle.files import write_text
from sortcycle.workflow.job import Job
from sortcycle.workflow.receipts import marker_file
from sortcycle.workflow.run import Run

ESTIMATION = {"draw_starts", "search_starts", "select_estimate", "summarise_bootstrap"}
DATA = {"prepare_series", "build_targets", "detrend_series"}
ESTIMATES = "results/data/parameters.parquet"


@pytest.mark.parametrize(
    ("changes", "reruns", "stays"),
    [
        ({"irf.horizon": 12}, {"simulate_economy", "bound_responses"}, ESTIMATION | DATA),
        ({"parameters.beta": 0.95}, {"simulate_economy"}, ESTIMATION | DATA | {"infer_errors"}),
        ({"inference.bootstrap.draws": 15}, {"summarise_bootstrap"}, {"search_starts", "simulate_economy"}),
        ({"moments.tfp_std.label": "x", "data.series.tfp.label": "y"}, {"render_scenario"}, ESTIMATION | DATA),
        ({"parameters.psi": 0.3, "parameters.rho_A": 0.5}, {"render_scenario"}, ESTIMATION | {"simulate_economy"}),
        ({"inference.bootstrap.draws": 0}, {"describe_cycle", "render_scenario"}, {"select_estimate"}),
        ({"experiments.slump.z": [0.1, 0]}, {"write_report"}, ESTIMATION | DATA | {"simulate_economy", "infer_errors"}),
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
        ("reporting/figures/style.py", {"render_scenario", "write_report"}, ESTIMATION | DATA | {"simulate_economy"}),
        ("dynamics/household.py", {"simulate_economy", "bound_responses"}, ESTIMATION | DATA),
        ("methods/smm/infer.py", {"infer_errors", "plot_estimation"}, {"select_estimate", "simulate_economy"}),
        ("workflow/scripts/render_exhibits.py", {"plot_estimation"}, ESTIMATION | {"simulate_economy"}),
        ("reporting/exhibits/figures.py", {"render_scenario", "write_report"}, ESTIMATION | DATA),
        ("model/sorting.py", ESTIMATION | {"simulate_economy"}, DATA),
        ("reporting/documents/templates/report.html.j2", {"write_report"}, {"render_scenario"}),
        *((file, ESTIMATION | DATA, set()) for file in ("workflow/job.py", "workflow/tracking.py", "config/load.py")),
    ],
)
def test_editing_the_code(built, file, reruns, stays):
    pending = built.pending(edited=file)
    assert reruns <= pending
    assert not stays & pending


@pytest.mark.slow
def test_a_copy_is_judged_by_its_content_under_plain_snakemake(project):
    arguments = ("--configfile", project.folder / "config.yaml", "--cores", "1")
    before = read_result(project.folder / ESTIMATES)
    (project / "data/figures/mine.png").write_text("my own")
    done = snakemake(project.folder, ESTIMATES, *arguments, "--config", "seed=2")
    assert "search_starts" in rules_in(done.stderr)
    assert not read_result(project.folder / ESTIMATES).equals(before)
    for name in ("README.md", "report.html", "data/welfare.parquet", "data/figures/irf.pdf"):
        assert not (project / name).exists()
        assert len(list((project / "history/_set_aside").glob(f"*/{name}"))) == 1
    assert (project / "data/figures/mine.png").exists()
    assert (project / "data/detrended.parquet").exists()


@pytest.mark.slow
def test_a_users_file_is_judged_by_its_content_and_its_revision_is_shown(project):
    file, before = project.folder / project.changes["data.series.tfp.file"], read_result(project.folder / ESTIMATES)
    table = pd.read_csv(file, index_col="year")
    table.loc[1990, "rtfpna"] *= 1.02
    table.to_csv(file)
    os.utime(file, (1e9, 1e9))  # as a file copied from an archive would be
    project.call("run")
    assert "1 observation(s), 1 target(s), 4 estimate(s) changed" in " ".join(
        (project / "summary.txt").read_text().split()
    )
    revision = read_result(project / "data/revision/revision.parquet").query("status != 'unchanged'")
    assert revision.iloc[0][["kind", "name", "year", "status"]].tolist() == ["observation", "tfp", 1990, "revised"]
    assert revision.query("kind == 'estimate'")["old"].tolist() == before.query("estimated")["value"].tolist()
    assert read_result(next((project / "history/data").glob("001-*/parameters.parquet"))).equals(before)


@pytest.mark.slow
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
    assert project.pending() == {"plot_estimation", "write_page", "write_report", "write_readme"}
    shutil.copy(project / "data/untargeted.parquet", project / "data/fit.parquet")
    assert "select_estimate" in project.pending()


def test_shards_made_under_other_settings_are_never_combined(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    shards = [f"results/data/shards/starts-{shard}-of-2.parquet" for shard in (1, 2)]
    job = ("select_estimate", {"scenario": "data"}, shards, [])
    assert Job(Run(combined(["config.yaml"])), *job).scenario.shards("searches")
    with pytest.raises(SortcycleError, match="starts-1-of-2.parquet was not made under this run's settings"):
        Job(Run(combined(["config.yaml"], ["parameters.xi=6"])), *job)


def test_a_rule_that_forgets_an_input_fails(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    inputs = [f"results/data/{name}.parquet" for name in ("parameters", "simulation")]
    job = Job(Run(combined(["config.yaml"])), "mine", {"scenario": "data"}, inputs, ["results/data/welfare.parquet"])
    with pytest.raises(KeyError, match="price_recessions reads .*bootstrap"):
        job.compute()


def queued_job(project, monkeypatch, run):
    """With the command that a cluster's executor gives each job."""
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(Run, "planner", None)
    with chdir(project.folder):
        run.freeze(object())
    job = ("--target-jobs", "simulate_economy:scenario=data", "--allowed-rules", "simulate_economy", "--force")
    marker = project.folder / marker_file("simulate_economy", {"scenario": "data"})
    write_text(marker, "")
    settings = ("--configfiles", project.folder / "config.yaml")
    return snakemake(project.folder, *settings, *job, "--mode", "remote", "--no-hooks", "--cores", "1")


def run_of(project, *assignments):
    with chdir(project.folder):
        return Run(combined(["config.yaml"], assignments))


def test_a_queued_job_uses_the_frozen_settings_whatever_the_file_now_says(project, monkeypatch):
    run = run_of(project, "irf.horizon=5")
    project.configure({"irf.horizon": 3})
    done = queued_job(project, monkeypatch, run)
    assert done.returncode == 0, done.stderr
    assert read_result(project / "data/irf.parquet")["horizon"].max() == 5
    with pytest.warns(UserWarning, match="mixes two runs: .*irf"):  # as if that run had then been killed
        assert "mixes two runs" in load(project / "data").warnings[0]


@pytest.mark.slow
def test_code_that_is_edited_during_a_run_stops_it(project, monkeypatch):
    run = run_of(project)
    run.code["model/tails.py"] = "earlier"
    assert "model/tails.py was edited during the run" in queued_job(project, monkeypatch, run).stderr


@pytest.mark.slow
def test_editing_a_function_of_ones_own_reruns_what_rests_on_it(tmp_path):
    (tmp_path / "mine.py").write_text("def top1(eq):\n    return eq.revenue_share(0.01)\n")
    project = Project(tmp_path, {"variables.top1.formula": "mine.py:top1"})
    project.call("run", ESTIMATES)
    before = read_result(project / "data/states.parquet")["top1"]
    (tmp_path / "mine.py").write_text("def top1(eq):\n    return eq.revenue_share(0.01) / 2\n")
    assert project.pending() == {"simulate_economy"}
    assert "the code in your mine.py changed" in project.call("run", ESTIMATES, "--verbose")
    assert read_result(project / "data/states.parquet")["top1"].equals(before / 2)


@pytest.mark.slow
def test_saved_settings_plan_their_own_scenario_alone(project):
    saved = project / "data/config.yaml"
    with chdir(project.folder):
        original, again = Config(combined(["config.yaml"])), Config(combined([saved]))
    assert again.run == ["data"]
    assert again.scenario("data") == original.scenario("data")
    (project.folder / "config.yaml").unlink()
    assert "Nothing to be done" in project.call("run", "--configfile", saved)


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_sweep_and_the_panel_are_built_on_request(project):
    grid = {"parameters.xi": [9, 6], "estimation.max_iterations": [300, 1]}
    project.configure({"sweep": {"grid": grid}, "panel": {"firms": 300, "periods": 4}})
    assert not rules_in(project.call("run", "--dry-run")) & {"estimate_point", "simulate_panel"}
    project.call("run", "sweep", "panel")
    sweep, estimates = read_result(project / "sweep/sweep.parquet"), read_result(project.folder / ESTIMATES)
    assert sweep.query("point == 0")["estimate"].tolist() == estimates.query("estimated")["value"].tolist()
    assert sweep.groupby("point")["status"].first().tolist() == ["identified", "failed"] * 2
    assert len(read_result(project / "data/panel.parquet")) == 1200
    project.configure({"sweep": {"grid": grid | {"parameters.xi": [9, 6, 7]}}, "panel": {"firms": 301, "periods": 4}})
    assert project.call("run", "sweep", "--verbose").count("rule estimate_point:") == 2
    assert not (project / "data/panel.parquet").exists()
