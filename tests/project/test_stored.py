"""What each earlier release stored still opens, and a run carries on over it.

Each archive holds a small run of its release, whose downloads came from the stand-in for FRED. The later ones hold
their receipts too, and that of 1.1 Snakemake's own records.
"""

import tarfile
import warnings
from pathlib import Path

import pandas as pd
import pytest

from helpers import Project, snakemake
from sortcycle import Model, load, read_provenance, read_result, side_by_side
from sortcycle.config.layers import combined
from sortcycle.config.load import Config
from sortcycle.reporting.exhibits import figures_of

ARCHIVES = {"1.0.0": "stored_by_format_1.tar.xz", "1.1.0": "stored_by_release_1_1.tar.xz"}
ARCHIVES["1.2.0"] = "stored_by_release_1_2.tar.xz"
of_each_release = pytest.mark.parametrize("release", ARCHIVES)


@pytest.fixture
def release():
    return "1.0.0"


@pytest.fixture
def stored(release, tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name(ARCHIVES[release])) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FRED_API_KEY", raising=False)  # so that nothing can be requested
    return tmp_path


@of_each_release
def test_every_stored_file_opens_whole(stored, release):
    files = sorted(stored.rglob("*.parquet"))
    assert len(files) > 40
    for path in files:
        pd.testing.assert_frame_equal(read_result(path), pd.read_parquet(path))
        assert read_provenance(path)["versions"]["sortcycle"] == release


@pytest.mark.slow
@of_each_release
def test_load_gives_the_stored_numbers_and_computes_what_is_new(stored):
    with warnings.catch_warnings(action="error"):
        result = load("results/mine")
    assert result.estimates["std_error"].equals(
        read_result("results/mine/standard_errors.parquet").set_index("parameter")["std_error"]
    )
    assert len(result.panel) == 6
    assert result.welfare["cost"].gt(0).all()
    assert result.dating.attrs["official"]
    assert "0.5088" in repr(side_by_side({"old": result}))
    assert all(result.table(name).to_latex() for name in result.tables)
    assert all(result.plot(name).axes for name in figures_of(result._scenario.settings))


def test_stored_configurations_mean_what_they_did(stored):
    written, saved = Config(combined(["config.yaml", "mine.yaml"])), Config(combined(["results/mine/config.yaml"]))
    assert (saved.run, saved.scenario("mine")) == (["mine"], written.scenario("mine"))
    assert Config(combined(["config.yaml"])).run == ["published", "paper", "data", "shocks", "joint"]
    targets = read_result("results/mine/targets.parquet")["value"].tolist()
    # The last digits of a filtered series depend on the processor.
    assert Model("mine", "mine.yaml").targets.tolist() == pytest.approx(targets, rel=1e-12, abs=0)


@pytest.mark.parametrize("name", ["reconstructed", "distorted", "full", "likelihood", "capital_wedge", "dispersion"])
def test_a_stored_scenario_keeps_its_meaning_under_a_name_that_is_now_built_in(stored, name):
    whole = (stored / "config.yaml").read_text()
    (stored / "config.yaml").write_text(f"{whole}\n  {name}: {{seed: 7}}\n  twin: {{seed: 7}}\n")
    config = Config(combined(["config.yaml"], [f"run=[{name}]"]))
    assert config.scenario(name) == config.scenario("twin")
    assert Model(name, "config.yaml").moments().equals(Model("twin", "config.yaml").moments())
    assert f"scenarios.{name} replaces the built-in" in config.lines_on_scenarios()[0]


@pytest.mark.slow
@of_each_release
def test_a_run_carries_on_over_them(stored, release):
    before = {path: read_result(path) for path in (stored / "results/mine").glob("*.parquet")}
    headings = {path: set(pd.read_csv(path)) for path in (stored / "results/mine/tables").glob("*.csv")}
    downloads = {path: path.read_bytes() for path in (stored / "data").rglob("*.parquet")}
    configuration = (stored / "config.yaml").read_bytes()
    project = Project(stored)
    (stored / "config.yaml").write_bytes(configuration)
    (stored / "results/mine/tables/table1.csv").write_text("edited by hand")
    project.call("run", "all", "panel", "--configfile", "mine.yaml")
    saved = [path.read_text() for path in (project / "history").glob("_set_aside/*/mine/tables/table1.csv")]
    assert saved == ["edited by hand"]
    assert {path: path.read_bytes() for path in downloads} == downloads
    for path, table in before.items():
        assert set(table) <= set(read_result(path)), path.name
    for path, columns in headings.items():
        assert columns <= set(pd.read_csv(path)), path.name
    old, new = (
        table.query("estimated")["value"].tolist()
        for table in (before[project / "mine/parameters.parquet"], read_result(project / "mine/parameters.parquet"))
    )
    assert new == pytest.approx(old, rel=1e-7)
    assert read_result(next((project / "history/mine").glob("001-*/fit.parquet"))).equals(
        before[project / "mine/fit.parquet"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("release", ["1.1.0"])
def test_touch_moves_nothing_and_a_run_sets_aside_the_exports_of_an_earlier_release(stored):
    configuration = (stored / "config.yaml").read_bytes()
    project = Project(stored)
    (stored / "config.yaml").write_bytes(configuration)
    (exported := project / "export/mine/parameters.csv").parent.mkdir(parents=True, exist_ok=True)
    read_result(project / "mine/parameters.parquet").to_csv(exported)
    assert "--touch cannot mark" in project.call("run", "--configfile", "mine.yaml", "--touch")
    assert (project / "mine/fit.parquet").exists() and exported.exists()
    project.call("run", "results/mine/targets.parquet", "--configfile", "mine.yaml")
    assert not exported.exists()


@pytest.mark.slow
def test_plain_snakemake_builds_the_scenarios_of_release_1_0_on_the_settings_that_it_saved(stored):
    wanted = [f"results/{name}/targets.parquet" for name in ("paper", "joint")]
    done = snakemake(stored, *wanted, "--configfile", stored / "results/mine/config.yaml", "--cores", "1")
    assert done.returncode == 0, done.stderr[-3000:]
    assert read_provenance(wanted[0])["configuration"]["parameters"]["p_l"] == 0.9
    assert "labor_share_std" in set(read_result(wanted[1])["moment"])
