"""Experiments and the model for Dynare, from the configuration."""

import zipfile

import pytest
from pandas.testing import assert_frame_equal

from sortcycle import load, read_result


@pytest.mark.slow
def test_adding_an_experiment_estimates_nothing_again_and_a_deposit_carries_it(project):
    project.configure({"experiments": {"a $5 slump": {"z": [0.1, 0.1, 0]}, "reform": {"sigma_1": {"times": 0.9}}}})
    ran = project.ran("run")
    assert {"run_experiments", "plot_experiments"} <= ran
    assert not ran & {"search_starts", "select_estimate", "summarise_bootstrap", "simulate_economy", "bound_responses"}
    stored = read_result(project / "data/experiments.parquet").query("experiment == 'a $5 slump'")
    assert_frame_equal(stored.drop(columns="experiment"), load(project / "data").experiment(z=[0.1, 0.1, 0]).path)

    assert "economy.mod" in project.call("export", "--format", "dynare")
    assert (project / "export/data/economy.mod").read_text() == load(project / "data").to_dynare()
    project.call("archive", "deposit.zip")
    wanted = {f"results/data/{name}" for name in ("experiments.parquet", "figures/experiments.pdf")}
    assert wanted <= set(zipfile.ZipFile(project.folder / "deposit.zip").namelist())

    project.configure({"experiments": {"reform": {"lambda_theta": [3, 0.1]}}})
    assert "experiments.reform: In year 1: No equilibrium" in project.call("run", succeeds=False)
