"""One small finished run, which the tests of reruns copy."""

import fcntl
import shutil

import pytest

from helpers import Project
from sortcycle.locations import BUNDLED_DATA

OWN_FILE = "my {tfp} & more.csv"


@pytest.fixture(scope="session")
def built(tmp_path_factory, worker_id):
    """Test processes that run side by side share it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "built"
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        project = Project(
            folder, {"data.series.tfp.file": OWN_FILE, "simulation.periods": 1000, "estimation.shards": 2}
        )
        if not (project / "README.md").exists():
            shutil.copy(BUNDLED_DATA / "pwt110_usa.csv", folder / OWN_FILE)
            project.call("run", "--cores", "2")
    return project


@pytest.fixture
def project(built, tmp_path):
    return built.copy(tmp_path / "copy")
