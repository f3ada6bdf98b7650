"""`sortcycle archive` and `export`, over downloads, a file from elsewhere and a restricted one."""

import hashlib
import re
import shutil
import sys
import warnings
import zipfile

import pandas as pd
import pytest
import yaml

from fred_server import KEY, FredServer
from helpers import Project, made_up_series
from sortcycle import load, read_provenance, read_result
from sortcycle.locations import BUNDLED_DATA, ROOT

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
    (elsewhere / "mine.py").write_text("def top1(eq):\n    return eq.revenue_share(0.01)\n")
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
            "variables.top1.formula": f"{elsewhere}/mine.py:top1",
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
    file, function = settings["variables"]["top1"]["formula"].split(":")
    assert (project.packed[file], function) == ((project.elsewhere / "mine.py").read_bytes(), "top1")


def test_no_path_of_the_authors_machine_is_anywhere_and_the_results_still_open(project, tmp_path):
    with zipfile.ZipFile(project.folder / "deposit.zip") as archive:
        archive.extractall(tmp_path)
    texts = {name: content.decode(errors="replace") for name, content in project.packed.items()}
    for name in (name for name in texts if name.endswith(".parquet")):
        texts[name] = f"{read_provenance(tmp_path / name)} {read_result(tmp_path / name).to_csv()}"
    paths = (str(project.elsewhere), str(project.folder), str(ROOT), sys.prefix)
    assert not [(name, path) for name, text in texts.items() for path in paths if path in text]
    assert str(project.elsewhere) in str(read_provenance(project / "data/fit.parquet"))
    with warnings.catch_warnings(action="error"):
        assert load(tmp_path / "results/data").fit.equals(read_result(project / "data/fit.parquet"))


def test_figures_of_a_restricted_series_stay_out_also_from_the_report(project):
    for name, is_withheld in {"wage_inequality": True, "dating": True, "irf": False}.items():
        for kind in ("pdf", "png"):
            assert (f"results/data/figures/{name}.{kind}" not in project.packed) == is_withheld
    whole, packed = (project / "report.html").read_text(), project.packed["results/report.html"].decode()
    before, after = (set(re.findall(r'<img src="([^"]*)"', page)) for page in (whole, packed))
    assert after < before
    assert len(before - after) == 1
    own = project.packed["results/data/report.html"].decode()
    assert [f"figures/{name}.png" in own for name in ("wage_inequality", "dating", "irf")] == [False, False, True]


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
