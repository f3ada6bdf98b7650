"""The command as people meet it: what it prints, how it stops, and what surrounds it."""

import json
import os
import pty
import re
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import yaml

from helpers import Project, rules_in
from sortcycle.cli import main, request, slurm
from sortcycle.cli.launch import Outcome
from sortcycle.config.layers import combined, defaults, from_snakemake
from sortcycle.config.load import Config

ESTIMATES = "results/data/parameters.parquet"


@pytest.mark.slow
def test_a_named_scenario_runs_quietly_beside_files_that_shadow_libraries(tmp_path):
    project = Project(tmp_path, {"scenarios": {"mine": {"estimation": {"free": []}}, "spare": {}}})
    for name in ("job", "random", "numpy", "pandas", "selectors"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('imported from the working directory')")
    output = project.call("run", "mine")
    assert len(output.splitlines()) <= 40
    assert re.search(
        r"Running \d+ jobs.*jobs done.*mine.*Defined but not run: spare.*results/report.html",
        output,
        re.DOTALL,
    )
    assert not rules_in(output)
    assert "render_scenario" in rules_in((project / "logs/snakemake.log").read_text())
    assert not (project / "data").exists()
    again = project.call("run", "mine")
    assert again.startswith("Nothing to be done")
    assert "Defined but not run: spare" in again


def test_a_terminal_gets_one_progress_display(tmp_path):
    ours, theirs = pty.openpty()
    project, shown = Project(tmp_path, env={"TERM": "xterm"}), b""
    with project.start("run", "results/data/targets.parquet", stdout=theirs) as process:
        os.close(theirs)
        with suppress(OSError):  # the end of a terminal's output
            while piece := os.read(ours, 4096):
                shown += piece
    assert process.returncode == 0
    assert b"planning" in shown
    assert b"1/1" in shown
    assert shown.count(b"\n") <= 2


@pytest.mark.slow
def test_a_failure_shows_its_cause_and_its_log_and_a_dry_run_its_jobs(tmp_path):
    project = Project(tmp_path, {"data.window": [1940, 2013]})
    assert {"build_targets", "select_estimate"} <= rules_in(project.call("run", "--dry-run"))
    assert not (project / "").exists()
    _, cause, log = project.call("run", ESTIMATES, succeeds=False).replace("jobs done.\n", "").splitlines()[-3:]
    assert re.search("Error in the scenario data: .*do not cover the window 1940-2013", cause)
    assert "1940-2013" in (tmp_path / log.removeprefix("Log: ")).read_text()


@pytest.mark.parametrize(("number", "whole_group"), [(signal.SIGINT, True), (signal.SIGTERM, False)])
@pytest.mark.slow
def test_ctrl_c_and_kill_leave_no_lock_and_no_process(tmp_path, number, whole_group):
    project = Project(tmp_path, {"estimation": {"starts": 2000, "shards": 1, "moments": "sample"}})
    with project.start("run", ESTIMATES, start_new_session=True) as process:
        while not list((project / "logs/data").glob("select*")):
            assert process.poll() is None
            time.sleep(0.05)
        started = psutil.Process(process.pid).children(recursive=True)
        (os.killpg if whole_group else os.kill)(process.pid, number)
        try:
            assert "Stopped" in process.communicate(timeout=60)[0]
        finally:
            if process.poll() is None:  # a run that hangs fails the test instead of blocking it
                os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == 128 + number
    assert not [each for each in psutil.wait_procs(started, 10)[1] if each.status() != psutil.STATUS_ZOMBIE]
    assert not list(tmp_path.glob(".snakemake/locks/*"))
    assert not list((project / "data").glob("starts*"))


@pytest.mark.slow
def test_jobs_need_no_external_solver(tmp_path):
    (tmp_path / "patch").mkdir()
    broken = "import subprocess\nrun = subprocess.Popen.__init__\n"
    broken += (
        "def start(self, args, *a, **k):\n    if 'cbc' in str(args): raise OSError(86, 'Bad CPU type')\n    "
        "run(self, args, *a, **k)\n"
    )
    (tmp_path / "patch" / "sitecustomize.py").write_text(f"{broken}subprocess.Popen.__init__ = start")
    path = os.pathsep.join(filter(None, [str(tmp_path / "patch"), os.environ.get("PYTHONPATH")]))
    project = Project(tmp_path, {"estimation.shards": 3}, {"PYTHONPATH": path})
    output = project.call("run", "results/data/starts.parquet", "--cores", "2", "--verbose")
    assert output.count("rule search_starts:") == 3
    assert "Bad CPU type" not in output


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """The arguments of each call of Snakemake, which is not started."""
    made = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(request, "snakemake", lambda arguments, *_: made.append(arguments) or Outcome(0))
    monkeypatch.setattr(slurm, "find_spec", lambda name: True)
    monkeypatch.setattr(slurm, "_site", lambda: {"MinJobAge": "300"})
    monkeypatch.setattr(sys, "executable", "/plain/python")
    return made


def settings_of(call):
    return from_snakemake(json.loads(Path(call[call.index("--configfile") + 1]).read_text()))


def test_resume_returns_to_the_cluster_with_the_same_arguments(calls):
    main(["cluster", "joint", "--config", "seed=5", "--default-resources", "slurm_account=mine"])
    main(["resume"])
    first, unlock, again = calls
    assert "--unlock" in unlock
    assert again == first
    assert {"--profile", "slurm_account=mine"} <= set(again)
    assert (settings_of(again)["seed"], settings_of(again)["run"]) == (5, ["joint"])
    main(["resume", "--config", "seed=6"])
    assert {"--profile", "slurm_account=mine"} <= set(calls[-1])
    main(["run"])
    main(["resume"])
    assert "--profile" not in calls[-1]


@pytest.mark.parametrize(
    ("words", "run", "passed"),
    [
        ("data joint -c 3", ["data", "joint"], "--cores 3"),
        ("--config seed=1 data", ["data"], ""),
        ("--forceall paper", ["paper"], "--forceall"),
        ("data sweep", ["data"], "sweep all"),
        (
            "results/paper/fit.parquet --until list_parameters",
            None,
            "results/paper/fit.parquet --until simulate_economy",
        ),
        ("-R plot_scenario plot_dating -k", None, "-R render_scenario plot_estimation -k"),
        ("-Rsearch_starts", None, "-R search_starts select_estimate"),
        ("--omit-from=keep_history", None, "--omit-from render_scenario"),
        ("--set-resources price_recessions:mem_mb=9", None, "--set-resources describe_cycle:mem_mb=9"),
    ],
)
def test_scenarios_are_told_from_targets_and_options(calls, words, run, passed):
    main(["run", *words.split()])
    (call,) = calls
    assert settings_of(call)["run"] == (run or defaults()["run"])
    assert " ".join(call[: call.index("--configfile")]) == passed


@pytest.mark.parametrize(("job_age", "is_generic"), [("300", False), ("180", True), ("0", True)])
def test_jobs_are_asked_after_in_a_way_that_suits_the_site(calls, monkeypatch, job_age, is_generic):
    monkeypatch.setattr(slurm, "_site", lambda: {"MinJobAge": job_age})
    main(["cluster"])
    assert ("--executor=cluster-generic" in calls[0]) == is_generic


def test_a_misspelt_scenario_is_named(calls):
    with pytest.raises(SystemExit, match="'dta' is not a scenario. Did you mean 'data'"):
        main(["run", "dta"])


def test_init_writes_a_short_file_or_the_full_one(calls, tmp_path):
    main(["init"])
    main(["init", "--full", "all.yaml"])
    assert len((tmp_path / "config.yaml").read_text().splitlines()) < 25
    assert Config(combined(["config.yaml"])).run == ["mine"]
    assert yaml.safe_load((tmp_path / "all.yaml").read_text()).keys() == defaults().keys()
    with pytest.raises(SystemExit, match="config.yaml exists, and was left as it is"):
        main(["init"])


def test_help_explains_the_options_with_examples(capsys):
    with pytest.raises(SystemExit):
        main(["run", "--help"])
    assert re.search("--configfile.*--cores.*--dry-run.*--verbose.*examples:", capsys.readouterr().out, re.DOTALL)
