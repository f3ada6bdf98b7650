"""A sharded re-estimation with a bootstrap on a real Slurm, with one job cancelled on the way."""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from helpers import Project
from sortcycle import read_result

pytestmark = pytest.mark.cluster

SIZES = {"estimation": {"starts": 30_000, "shards": 5}, "inference.bootstrap": {"draws": 40, "shards": 2}}
HERE = Path(__file__).parent


def test_slurm_gives_the_results_of_a_local_run(tmp_path):
    local, cluster = Project(tmp_path / "local", SIZES), Project(tmp_path / "on the cluster", SIZES)
    local.call("run")
    configured_before = sorted(Path("/etc/slurm").iterdir())
    workflow = [
        sys.executable,
        "-m",
        "sortcycle",
        "cluster",
        "--jobs=3",
        "--verbose",
        "--slurm-init-seconds-before-status-checks=2",
    ]
    with tempfile.TemporaryDirectory() as state:  # short enough for a socket's path
        command = ["bash", HERE / "with_slurm.sh", state, "bash", HERE / "cancel_one_shard.sh", *workflow]
        done = subprocess.run(command, cwd=cluster.folder, capture_output=True, text=True, timeout=1200, check=False)
        assert done.returncode == 0, done.stderr[-6000:]
        states = dict(re.findall(r"JobId=(\d+) .* JobState=(\w+)", Path(state, "jobs.log").read_text()))
    assert sorted(Path("/etc/slurm").iterdir()) == configured_before

    assert states.pop((cluster.folder / "cancelled.txt").read_text().strip()) == "CANCELLED"
    assert set(states.values()) == {"COMPLETED"}
    finished = (cluster.folder / "finished_before.txt").read_text().split()
    submissions = Counter(
        re.findall(r"^rule search_starts:\n.*\n +output: .*/(.*)\.parquet", done.stderr, re.MULTILINE)
    )
    assert sorted(submissions.values()) == [1, 1, 1, 1, 2]
    assert {submissions[name] for name in finished} == {1}
    assert len(states) == 5 + 2 + 3  # the shards, and one job for each group of short steps
    assert "localrule build_targets" in done.stderr
    tables = sorted((local / "data").glob("*.parquet"))
    assert len(tables) > 20
    for path in tables:
        pd.testing.assert_frame_equal(read_result(cluster / "data" / path.name), read_result(path), check_exact=True)
