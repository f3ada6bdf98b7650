"""Runs that overlap, are killed, or meet odd surroundings: none loses a file, mixes two runs or waits for ever."""

import os
import re
import shutil
import signal
import time
import zipfile
from contextlib import chdir, contextmanager

import pytest
from sequences import play

from helpers import Project, rules_in, snakemake
from sortcycle import read_result
from sortcycle.config.layers import combined
from sortcycle.errors import ConfigError
from sortcycle.workflow.run import Run

pytestmark = pytest.mark.slow

ESTIMATES, TARGETS = "results/data/parameters.parquet", "results/data/targets.parquet"


def files_in(folder):
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.rglob("*") if path.is_file()}


@contextmanager
def frozen_mid_run(project, *command):
    """The run is paused once it has started a job, and killed at the end."""
    with project.start(*command, "--verbose", start_new_session=True) as process:
        assert any(line.startswith(("rule ", "localrule ")) for line in process.stdout)
        os.killpg(process.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.killpg(process.pid, signal.SIGKILL)


def test_files_that_no_receipt_vouches_for_are_copied_before_they_are_overwritten(project):
    shutil.rmtree(project / ".receipts")
    for name in (mine := ["README.md", "data/tables/table1.tex"]):
        (project / name).write_text("my notes")
    assert "Copies are in results/history/_set_aside/" in project.call("run")
    for name in mine:
        assert [path.read_text() for path in (project / "history/_set_aside").glob(f"*/{name}")] == ["my notes"]
        assert (project / name).read_text() != "my notes"


def test_notes_in_a_readme_survive_a_first_run(tmp_path):
    project = Project(tmp_path, {"run": ["published"], "simulation.periods": 200})
    (project / "").mkdir()
    (project / "README.md").write_text("my notes")
    assert "Copies" not in project.call("run", "results/published/targets.parquet")
    assert "results/README.md. Copies are in" in project.call("run")
    assert [path.read_text() for path in (project / "history").rglob("README.md")] == ["my notes"]


def test_a_second_run_is_refused_without_a_trace_and_resume_continues_the_first(tmp_path):
    project = Project(tmp_path)
    with frozen_mid_run(project, "run", ESTIMATES, "--config", "seed=11"):
        before = files_in(tmp_path)
        assert "another run is using this directory" in project.call("run", "--config", "seed=22", succeeds=False)
        assert files_in(tmp_path) == before
        assert "another run is using this directory" in snakemake(tmp_path, "--cores", "1", "sweep").stderr
    assert "sortcycle resume" in project.call("run", "--config", "seed=33", succeeds=False)
    assert re.search("Resuming.*parameters.parquet --config seed=11", project.call("resume"))
    assert '"seed": 11' in (project / ".receipts/data/select_estimate.json").read_text()


def test_resume_continues_a_killed_export_and_a_killed_comparison(project):
    project.call("run", TARGETS)
    with frozen_mid_run(project, "export", "--format", "xlsx"):
        pass
    assert "sortcycle export --format xlsx" in project.call("resume")
    assert (project / "export/codebook.xlsx").exists()
    project.call("compare", "data", "data")
    with frozen_mid_run(project, "compare", "data", "data", "-R", "compare_scenarios"):
        shutil.copytree(
            project / "comparisons", project.folder / ".snakemake/backups/results/comparisons", dirs_exist_ok=True
        )
    project.call("resume")


def test_a_job_that_outlived_its_run_leaves_a_later_run_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(Run, "planner", None)
    with chdir(tmp_path):
        Run(combined([])).freeze(object())
        of_the_first = dict(os.environ)
        assert Run.rejoin().raw["seed"] == 1978
        Run(combined([], ["seed=2"])).freeze(object())
        os.environ.update(of_the_first)
        with pytest.raises(ConfigError, match="another has begun since"):
            Run.rejoin()


def test_a_module_beside_a_function_is_tracked_and_deposited(project):
    (project.folder / "mine.py").write_text("import helper\ndef top(eq): return eq.revenue_share(helper.SHARE)")
    (project.folder / "helper.py").write_text("SHARE = 0.1")
    project.configure({"variables.top.formula": "mine.py:top"})
    project.call("run", ESTIMATES)
    (project.folder / "helper.py").write_text("SHARE = 0.5")
    assert "the code in your helper.py changed" in project.call("archive", "deposit.zip", "--verbose")
    assert (read_result(project / "data/states.parquet")["top"] > 0.95).all()
    assert zipfile.ZipFile(project.folder / "deposit.zip").read("helper.py") == b"SHARE = 0.5"


def test_dates_in_the_future_neither_stop_a_run_nor_hide_a_change(project):
    data = project.folder / project.changes["data.series.tfp.file"]
    data.write_text(data.read_text() + "\n")
    later, before = time.time() + 3600, read_result(project.folder / ESTIMATES)
    project.configure({"seed": 2})
    (project / ".receipts/data/draw_starts.json").unlink()
    for path in (data, *(project / "").rglob("*")):
        os.utime(path, (later, later))
    assert {"prepare_series", "draw_starts", "simulate_economy"} <= project.ran("run", ESTIMATES)
    assert not read_result(project.folder / ESTIMATES).equals(before)
    assert data.stat().st_mtime == pytest.approx(later, abs=1e-3)
    assert not project.ran("run", ESTIMATES)


def test_a_dry_run_changes_nothing_in_a_copy(project):
    project.configure({"irf.horizon": 3})
    before = files_in(project / "")
    assert "select_estimate" not in rules_in(project.call("run", "--dry-run"))
    assert files_in(project / "") == before


def test_a_users_matplotlib_and_a_home_that_cannot_be_written_change_no_figure(project):
    (project.folder / "matplotlibrc").write_text(
        "text.usetex: True\nbackend: qtagg\nsavefig.bbox: tight\nfont.size: 30"
    )
    (project.folder / "home").write_text("a file, in which nobody can make a folder")
    project.env = {key: value for key, value in project.env.items() if not key.startswith(("XDG_", "MPL"))}
    project.env["HOME"] = str(project.folder / "home")
    before = (figure := project / "data/figures/profiles.pdf").read_bytes()
    figure.unlink()
    project.call("run", str(figure.relative_to(project.folder)))
    assert figure.read_bytes() == before


def test_plain_snakemake_takes_the_folder_of_a_revision_as_a_target(project):
    project.configure({"data.window": [1980, 2013]})
    done = snakemake(project.folder, "results/data/revision", "--configfile", project.folder / "config.yaml", "-c1")
    assert done.returncode == 0, done.stderr[-3000:]
    assert "estimate(s) changed" in (project / "data/revision/summary.txt").read_text()
    assert "Copies" not in project.call("run")
    assert "estimate(s) changed" in (project / "data/revision/summary.txt").read_text()


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_sequence_of_edits_runs_kills_copies_and_resumes(tmp_path, seed):
    play(tmp_path, seed, steps=6)
