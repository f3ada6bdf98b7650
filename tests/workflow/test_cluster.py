"""Sharded estimation on a real Slurm of two nodes, at four kinds of site, and under the generic executor."""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from helpers import Project, snakemake
from sortcycle import Model, read_result

pytestmark = pytest.mark.cluster

HERE = Path(__file__).parent
CLUSTER = [sys.executable, "-m", "sortcycle", "cluster", "--jobs=3", "--verbose"]
CLUSTER += ["--slurm-init-seconds-before-status-checks=2"]
STARTS = "results/data/starts.parquet"


def on_slurm(project, site, *command):
    """What the command said, and each job's node and final state."""
    configured_before = sorted(Path("/etc/slurm").iterdir())
    with tempfile.TemporaryDirectory() as state:  # short enough for a socket's path
        command = ["bash", HERE / "with_slurm.sh", state, site, *command]
        done = subprocess.run(command, cwd=project.folder, capture_output=True, text=True, timeout=900, check=False)
        assert done.returncode == 0, done.stderr[-6000:]
        jobs = re.findall(r"JobId=(\d+) .* JobState=(\w+) .* NodeList=(\S+)", Path(state, "jobs.log").read_text())
    assert sorted(Path("/etc/slurm").iterdir()) == configured_before
    return done.stderr, pd.DataFrame(jobs, columns=["job", "state", "node"]).set_index("job")


def assert_as_in_one_process(project, *tables):
    result = Model("data", {key: value for key, value in project.changes.items() if key != "run"}).estimate()
    for name in tables:
        stored = read_result(project / f"data/{name}.parquet")
        pd.testing.assert_frame_equal(stored, getattr(result, name), check_exact=True, check_dtype=False, obj=name)


def test_with_accounting_a_cancelled_job_is_sent_again_and_edited_settings_are_not_seen(tmp_path):
    sizes = {"estimation": {"starts": 6000, "shards": 4}, "inference.bootstrap": {"draws": 40, "shards": 2}}
    project = Project(tmp_path / "on the cluster", sizes | {"simulation.periods": 1000})
    said, jobs = on_slurm(project, "accounting", "bash", HERE / "cancel_one_shard.sh", *CLUSTER)

    cancelled = (project.folder / "cancelled.txt").read_text().strip()
    assert jobs["state"][cancelled] == "CANCELLED"
    assert set(jobs["state"].drop(cancelled)) == {"COMPLETED"}
    assert set(jobs["node"]) == {"node1", "node2"}
    submissions = Counter(re.findall(r"^rule search_starts:\n.*\n +output: .*/(.*)\.parquet", said, re.MULTILINE))
    assert sorted(submissions.values()) == [1, 1, 1, 2]
    assert {submissions[name] for name in (project.folder / "finished_before.txt").read_text().split()} == {1}
    assert len(jobs) == 1 + (4 + 2 + 2) + 5  # the cancelled one, the shards, and the short steps in their groups
    assert "localrule build_targets" in said
    tables = [path.stem for path in (project / "data").glob("*.parquet") if path.stem != "parameters"]
    assert len(tables) > 20
    assert_as_in_one_process(project, *tables)


def test_without_accounting(tmp_path):
    project = Project(tmp_path, {"estimation.shards": 2})
    _, jobs = on_slurm(project, "plain", *CLUSTER, STARTS)
    assert jobs["state"].tolist() == ["COMPLETED"] * 3
    assert_as_in_one_process(project, "starts")


def test_a_job_that_slurm_has_forgotten_is_not_waited_for(tmp_path):
    project = Project(tmp_path, {"estimation.shards": 2})
    said, jobs = on_slurm(project, "forgetful", *CLUSTER, STARTS, "--default-resources", "slurm_partition=debug")
    assert "Submitted job" in said  # in the generic executor's words
    assert set(jobs["node"]) == {"node1", "node2"}
    assert_as_in_one_process(project, "starts")


def test_a_preempted_job_is_sent_again(tmp_path):
    project = Project(tmp_path, {"estimation": {"starts": 6000, "shards": 2}})
    script = """
    "$@" & workflow=$!
    until squeue --noheader --states RUNNING | grep -q .; do sleep 0.1; done
    sbatch --partition urgent --nodes 2 --wrap 'sleep 2'
    wait $workflow"""
    _, jobs = on_slurm(project, "preempting", "bash", "-c", script, "-", *CLUSTER, STARTS)
    assert "PREEMPTED" in set(jobs["state"])
    assert_as_in_one_process(project, "starts")


def test_the_status_of_a_running_a_cancelled_and_an_unknown_job(tmp_path):
    status = f"{sys.executable} -m sortcycle.workflow.sbatch status"
    cancel = "scancel 1; while squeue --noheader | grep -q .; do sleep 0.2; done"
    script = f"sbatch --wrap 'sleep 100' >/dev/null; ({status} 1; {cancel}; {status} 1; {status} 999) >&2"
    assert on_slurm(Project(tmp_path), "plain", "bash", "-c", script)[0].split() == ["running", "failed", "success"]


def test_the_generic_executor_passes_the_frozen_settings_to_jobs_that_inherit_nothing(tmp_path):
    project = Project(tmp_path, {"estimation.shards": 2})
    submit = tmp_path / "submit.sh"
    submit.write_text(
        """echo 'parameters: {xi: 6}' > config.yaml  # which the jobs must not see
        env -u SORTCYCLE_RUN bash "$1" >> jobs.txt 2>&1 &
        echo $!"""
    )
    executor = ("--executor", "cluster-generic", "--cluster-generic-submit-cmd", f"bash {submit}", "--jobs", "2")
    done = snakemake(tmp_path, STARTS, "--configfile", tmp_path / "config.yaml", *executor)
    assert done.returncode == 0, done.stderr[-4000:]
    assert (tmp_path / "jobs.txt").read_text().count("Finished jobid") == 3
    assert_as_in_one_process(project, "starts")
