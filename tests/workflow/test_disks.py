"""A disk that fills or cannot be written, on a file system that only the test can see. Needs root."""

import subprocess
import sys

import pytest

from helpers import Project

pytestmark = pytest.mark.cluster

RUN = f"{sys.executable} -m sortcycle run results/data/welfare.parquet --cores 2 --directory disk"


def on_a_small_disk(folder, script):
    """The script fails if it leaves a process behind."""
    (Project(folder).folder / "disk").mkdir()
    whole = (
        f"mount -t tmpfs -o size=8m tmpfs disk; cp config.yaml disk\n{script}\nsleep 1; ! grep -l python /proc/*/comm"
    )
    command = ["unshare", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc", "bash", "-ec", whole]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.parametrize("after", ["nothing", "targets.parquet", "starts.parquet", "bootstrap.parquet"])
def test_a_full_disk_stops_the_run_and_resume_finishes_it(tmp_path, after):
    fill = "cat /dev/zero >>disk/filler 2>/dev/null || true"
    waiting = "" if after == "nothing" else f"until test -e disk/results/data/{after}; do sleep 0.05; done"
    script = f"""
    ({waiting}
    while test ! -e ended; do {fill}; sleep 0.01; done) &
    sleep 0.3
    if {RUN}; then exit 1; fi
    touch ended; wait; rm disk/filler
    {RUN.replace(" run ", " resume ")}
    test -s disk/results/data/welfare.parquet"""
    assert "No space left on device). Free some space, and then: sortcycle resume" in on_a_small_disk(tmp_path, script)


def test_a_folder_that_cannot_be_written(tmp_path):
    said = on_a_small_disk(tmp_path, f"mount -o remount,ro disk; if {RUN}; then exit 1; fi")
    assert "(Read-only file system). Check its permissions, or choose another --directory" in said
