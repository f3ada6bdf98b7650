"""`sortcycle archive` and `export`, over downloads, a file from elsewhere and a restricted one."""

import hashlib
import re
import shutil
import zipfile

import pandas as pd
import pytest
import yaml

from fred_server import KEY, FredServer
from helpers import Project, made_up_series
from sortcycle import read_result
from sortcycle.locations import BUNDLED_DATA

pytestmark = pytest.mark.documents

SECTIONS = (
    *(
        "Overview",
        "Statement about rights",
        "License for data",
        "Summary of availability",
        "Details on each data source",
    ),
    *("Dataset list", "Software requirements", "Controlled randomness", "Memory, runtime and storage requirements"),
    *(
        "Description of programs",
        "License for code",
        "Instructions to replicators",
        "List of tables and programs",
        "References",
    ),
)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    elsewhere, folder = tmp_path_factory.mktemp("elsewhere"), tmp_path_factory.mktemp("deposit")
    shutil.copy(BUNDLED_DATA / "pwt110_usa.csv", elsewhere / "tfp.csv")
    made_up_series(folder)
    series = {
        "tfp": {"file": str(elsewhere / "tfp.csv"), "origin": "A made-up origin", "rights": "Made-up terms"},
        "wage_inequality": {"file": "made_up_wages.csv", "measure": "variance", "restricted": True},
        "labor_share": {"fred_id": None},
        "recessions": {"fred_id": None},
    }
    with FredServer() as server:
        changes = {"data": {"source": "fred", "fred": {"url": server.url}, "series": series}, "simulation.periods": 500}
        changes |= {
            "inference.bootstrap.draws": 0,
            "scenarios.unused.data.series.gdp.file": str(elsewhere / "private.csv"),
        }
        project = Project(folder, changes, {"FRED_API_KEY": KEY, "no_proxy": "127.0.0.1"})
        project.output, project.elsewhere = project.call("archive", "deposit.zip"), elsewhere
    with zipfile.ZipFile(folder / "deposit.zip") as archive:
        project.packed = {name: archive.read(name) for name in archive.namelist()}
    return project


def test_it_holds_the_code_the_settings_and_the_results_with_their_checksums(project):
    packed = project.packed
    assert {name.split("/")[0] for name in packed} == {
        "README.md",
        "config.yaml",
        "requirements.txt",
        "SHA256SUMS",
        "code",
        "data",
        "results",
    }
    assert {"code/Snakefile", "code/LICENSE", "code/data/pwt110.csv", "results/data/figures/irf.pdf"} <= packed.keys()
    sums = dict(line.split("  ")[::-1] for line in packed["SHA256SUMS"].decode().splitlines())
    assert sums == {
        name: hashlib.sha256(content).hexdigest() for name, content in packed.items() if name != "SHA256SUMS"
    }
    assert f"pandas=={pd.__version__}\n" in packed["requirements.txt"].decode()


def test_the_users_file_goes_in_under_a_relative_path(project):
    settings = yaml.safe_load(project.packed["config.yaml"])
    assert project.packed[settings["data"]["series"]["tfp"]["file"]] == (project.elsewhere / "tfp.csv").read_bytes()
    texts = [name for name in project.packed if name.endswith((".md", ".yaml", ".html"))]
    assert not [name for name in texts if str(project.elsewhere).encode() in project.packed[name]]


def test_keys_downloads_and_restricted_values_stay_out(project, tmp_path):
    assert not [
        name for name in project.packed if re.search("^data/downloads|made_up_wages|results/(history|logs)", name)
    ]
    assert not [name for name, content in project.packed.items() if KEY.encode() in content]
    wage = read_result(project / "data/observations.parquet").query("variable == 'wage_inequality'")["value"].iloc[3]
    for name in (name for name in project.packed if name.endswith(".parquet")):
        (tmp_path / "one.parquet").write_bytes(project.packed[name])
        assert not pd.read_parquet(tmp_path / "one.parquet").select_dtypes(float).eq(wage).any(axis=None), name
    assert "results/data/sample.parquet" in project.packed  # which rests on neither
    assert "may not be passed on: GDPCA, made_up_wages.csv" in project.output


def test_its_readme_has_every_section_and_leaves_the_authors_part_blank(project):
    readme = project.packed["README.md"].decode()
    assert set(SECTIONS) <= set(re.findall(r"^#+ (.*)", readme, re.MULTILINE))
    assert "- [x]" not in readme
    assert "AUTHOR TO COMPLETE: who may get this file" in readme
    assert "Origin: A made-up origin" in readme
    assert "set `data.fred.vintage` to 2026-12-01" in readme


def test_an_earlier_archive_is_never_overwritten(project):
    assert "deposit.zip exists, and was left as it is" in project.call("archive", "deposit.zip", succeeds=False)


def test_export_writes_every_table_and_is_set_aside_when_out_of_date(project, tmp_path):
    project = project.copy(tmp_path / "copy")
    assert "results/export/codebook.dta" in project.call("export", "--format", "dta")
    stored = {
        path.relative_to(project / "").with_suffix(".dta")
        for at in ("", "data")
        for path in (project / at).glob("*.parquet")
    }
    assert stored <= {path.relative_to(project / "export") for path in (project / "export").rglob("*.dta")}
    with pd.read_stata(project / "export/data/fit.dta", iterator=True) as file:
        assert file.read()["model"].equals(read_result(project / "data/fit.parquet")["model"])
        assert file.variable_labels()["model"] == "In the model"
    (project / "export/mine.do").write_text("my own")
    project.call("run", "results/data/parameters.parquet", "--config", "seed=2")
    assert [path.name for path in (project / "export").rglob("*") if path.is_file()] == ["mine.do"]
