"""The workflow on FRED, played by the loopback server: updates, faults and runs that are killed."""

import os
import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest

from fred_server import KEY, FredServer, error
from helpers import Project, rules_in, upgraded
from sortcycle import Model, read_result

pytestmark = pytest.mark.slow

ENV = {"FRED_API_KEY": KEY, "no_proxy": "127.0.0.1"}
REVISION = "results/data/revision/summary.txt"
ESTIMATES = "results/data/parameters.parquet"


def on_fred(folder, server, changes=None):
    fred = {"data.source": "fred", "data.fred": {"url": server.url, "retries": 0}, "inference.bootstrap.draws": 0}
    fred["simulation.periods"] = 1000
    return Project(folder, fred | (changes or {}), ENV)


@pytest.fixture(scope="module")
def running():
    with FredServer() as server:
        yield server


@pytest.fixture(scope="module")
def built(running, tmp_path_factory):
    running.reset()
    project = on_fred(tmp_path_factory.mktemp("on fred"), running)
    project.output, project.requests = project.call("run", "--cores", "8", "--verbose"), running.requests
    return project


@pytest.fixture
def server(running):
    running.reset()
    return running


@pytest.fixture
def project(built, server, tmp_path):
    return built.copy(tmp_path / "copy")


def test_a_run_on_fred(built):
    targets = read_result(built / "data/targets.parquet").set_index("moment")
    assert targets["value"]["tfp_std"] == pytest.approx(0.009385, abs=5e-7)
    assert "FRED RTFPNAUSA632NRUG" in targets["source"]["tfp_std"]
    assert "is not endorsed or certified" in (built / "report.html").read_text(encoding="utf-8")
    assert len(built.requests) == 8
    assert np.diff([when for when, _ in built.requests]).min() >= 0.5


def assert_key_is_nowhere(project, output):
    assert KEY not in output
    assert not [path for path in project.folder.rglob("*") if path.is_file() and KEY.encode() in path.read_bytes()]


def test_the_key_is_in_no_file(built):
    assert_key_is_nowhere(built, built.output + built.call("run", "--report", "snakemake.html"))


def test_an_update_that_finds_nothing_new_reruns_nothing(project, server):
    assert not project.pending()
    output = project.call("update", ESTIMATES, "--verbose")
    assert (rules_in(output) - {"downloads"}, len(server.requests)) == ({"fetch_series"}, 8)
    assert "GDPCA: unchanged." in output


def test_a_revision_of_gdp_re_estimates_nothing(project, server):
    server.series["GDPCA"]["2024-01-01"] = "2.3e7"  # made up
    ran = project.ran("update", REVISION, "results/data/untargeted.parquet")
    assert "describe_cycle" in ran
    assert not ran & {"build_targets", "select_estimate", "simulate_economy"}
    assert read_result(project / "data/revision/revision.parquet").query("status == 'added'")["year"].tolist() == [2024]


def test_a_revision_of_tfp_re_estimates_and_keeps_what_came_before(project, server):
    server.series["RTFPNAUSA632NRUG"]["1990-01-01"] = "0.85"  # made up
    assert "select_estimate" in project.ran("update", REVISION)
    changed = read_result(project / "data/revision/revision.parquet").query("status == 'revised'")
    assert changed.query("kind == 'target'")["old"].item() == pytest.approx(0.009385, abs=5e-7)
    assert len(list(project.folder.glob("data/downloads/history/RTFPNAUSA632NRUG/*"))) == 2
    assert len(list((project / "history/data").iterdir())) == 2
    assert (project / "data/revision/revision.pdf").exists()


def test_neither_new_code_nor_a_new_library_downloads_again(project, server, tmp_path):
    for path in project.folder.glob("data/downloads/*.parquet"):
        os.utime(path, (1e9, 1e9))  # older than the script that fetches
    project.env |= upgraded("pandas", tmp_path)
    assert "prepare_series" in project.ran("run", "results/data/targets.parquet")
    assert not server.requests


def test_a_failed_update_leaves_everything_as_it_was(project, server):
    downloads = {path: path.read_bytes() for path in project.folder.glob("data/downloads/*.parquet")}
    server.faults = [lambda _: error(500, f"Failed for {KEY}")] * 4
    output = project.call("update", succeeds=False)
    assert "FRED had a server error" in "".join(output.splitlines()[-8:])
    assert {path: path.read_bytes() for path in downloads} == downloads
    assert not project.pending()
    assert_key_is_nowhere(project, output)


def test_without_a_key_nothing_falls_back_to_bundled_data(server, tmp_path):
    project = on_fred(tmp_path, server)
    del project.env["FRED_API_KEY"]
    assert "FRED_API_KEY is not set" in project.call("run", ESTIMATES, succeeds=False)
    assert not (project / "data/targets.parquet").exists()


def kill_when(project, moment, *arguments):
    """Ends the process group that this function starts, as a power cut would."""
    with (project.folder / "killed.log").open("w") as log:
        process = project.start(*arguments, stdout=log, start_new_session=True)
        while not moment():
            assert process.poll() is None, "the run ended before it could be killed"
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.mark.parametrize("earlier_download", [False, True])
def test_a_run_killed_during_a_download_resumes(built, project, server, tmp_path, earlier_download):
    project = project if earlier_download else on_fred(tmp_path / "new", server)
    asked, released = threading.Event(), threading.Event()
    server.faults = [lambda body: (asked.set(), released.wait(60), (200, body))[-1]]
    kill_when(project, asked.is_set, "update")
    released.set()
    assert len(list(project.folder.glob("data/downloads/*.parquet"))) == 4 * earlier_download
    project.call("resume", ESTIMATES)
    assert read_result(project.folder / ESTIMATES).equals(read_result(built.folder / ESTIMATES))


def test_a_run_killed_during_a_shard_resumes_and_keeps_finished_shards(tmp_path):
    sizes = {"estimation.starts": 4500, "estimation.shards": 3}
    killed = Project(tmp_path, sizes)
    kill_when(
        killed, lambda: len(list((killed / "logs/data").glob("search*.log"))) == 2, "run", ESTIMATES, "--cores", "1"
    )
    (finished,) = (killed / "data/shards").glob("starts-*")
    written = finished.stat().st_mtime_ns
    killed.call("resume", ESTIMATES)
    assert finished.stat().st_mtime_ns == written
    whole = Model("data", sizes).estimate().starts
    pd.testing.assert_frame_equal(read_result(killed / "data/starts.parquet"), whole, check_exact=True)
