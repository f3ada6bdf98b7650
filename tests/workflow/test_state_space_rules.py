"""The scenario dispersion_full as a run, with its downloads from a mirror of our own."""

import pytest
from pandas.testing import assert_frame_equal

from dataset_server import DatasetServer, reference_downloads
from helpers import Project
from sortcycle import Model, read_result


@pytest.mark.slow
def test_a_run_in_shards_gives_the_librarys_shares_and_their_exhibits(tmp_path, monkeypatch):
    small = {
        "scenarios.dispersion_full.estimation": {"particles": 200, "runs": 2, "shards": 2},
        "simulation.periods": 500,
    }
    with DatasetServer(reference_downloads()) as server:
        project = Project(
            tmp_path, server.mirrors | small | {"run": ["dispersion_full"], "inference.bootstrap.draws": 0}
        )
        project.call("run")
    monkeypatch.chdir(tmp_path)
    shares = read_result(project / "dispersion_full/shock_shares.parquet")
    assert_frame_equal(shares, Model("dispersion_full", "config.yaml").estimate().shock_shares)
    assert shares["series"].nunique() == 5
    for name in ("figures/shock_history.pdf", "figures/shock_shares.png", "tables/shock_shares.tex"):
        assert (project / "dispersion_full" / name).stat().st_size > 500
