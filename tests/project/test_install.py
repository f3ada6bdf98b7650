"""The package, installed away from the checkout into clean environments whose paths have spaces."""

import re
import shlex
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
import yaml

from helpers import Project
from sortcycle import read_result
from sortcycle.config.layers import defaults
from sortcycle.config.parsing import read_file
from sortcycle.locations import ROOT

pytestmark = pytest.mark.install


def call(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=1500, check=False)
    assert done.returncode == 0, (done.stdout + done.stderr)[-4000:]
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, uncommitted changes included, as a repository of its own."""
    folder = tmp_path_factory.mktemp("a repository")
    for name in call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for step in (("init",), ("add", "."), (*identity, "commit", "-m", "Snapshot")):
        call("git", *step, cwd=folder)
    return folder


def installed(requirement, folder):
    call(sys.executable, "-m", "venv", folder)
    call(folder / "bin" / "python", "-m", "pip", "install", "-c", ROOT / "requirements" / "run.txt", requirement)
    return folder / "bin"


def test_a_wheel_makes_a_deposit_that_replays_elsewhere(repository, tmp_path):
    call(sys.executable, "-m", "build", "--outdir", tmp_path, repository)
    (wheel,) = tmp_path.glob("*.whl")
    assert zipfile.ZipFile(wheel).read("sortcycle/_workflow/Snakefile") == (ROOT / "Snakefile").read_bytes()
    command, work = installed(wheel, tmp_path / "an environment") / "sortcycle", tmp_path / "my work"
    work.mkdir()
    assert "results/report.html" in call(command, "run", cwd=work)
    assert (work / "results" / "joint" / "figures" / "irf.pdf").exists()
    assert read_result(work / "results" / "published" / "states.parquet")["lambda_t"][0] == pytest.approx(0.74646766)

    own = shutil.copy(ROOT / "data" / "pwt110_usa.csv", tmp_path / "my tfp.csv")
    scenario = {"data": {"series": {"tfp": {"file": str(own)}}}, "targets": {"tfp_std": "data"}}
    (work / "config.yaml").write_text(yaml.safe_dump({"run": ["mine", "joint"], "scenarios": {"mine": scenario}}))
    call(command, "run", "all", "panel", "--config", "panel.firms=50", cwd=work)
    call(command, "archive", "deposit.zip", "--config", "panel.firms=50", cwd=work)
    shutil.unpack_archive(work / "deposit.zip", elsewhere := tmp_path / "a data editor")
    call("sha256sum", "--check", "SHA256SUMS", cwd=elsewhere)
    deposited = {
        path: read_result(path) for path in (elsewhere / "results").rglob("*.parquet") if "series" not in path.parts
    }
    for gone in (elsewhere / "results", tmp_path / "an environment"):
        shutil.rmtree(gone)
    own.unlink()
    (commands,) = re.findall(r"```sh\n(.*?)```", (elsewhere / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    call("bash", "-ec", commands.replace("python3", shlex.quote(sys.executable)), cwd=elsewhere)
    assert elsewhere / "results" / "mine" / "panel.parquet" in deposited
    for path, table in deposited.items():
        pd.testing.assert_frame_equal(read_result(path), table, check_exact=True, obj=str(path))


def test_a_git_url_with_init_and_arguments_for_snakemake(repository, tmp_path):
    python = installed(f"git+{repository.as_uri()}", tmp_path / "an environment") / "python"
    project = Project(tmp_path / "my work", python=python)
    assert "config.yaml exists, and was left as it is" in project.call("init", succeeds=False)
    project.call("init", "--full", "mine.yaml")
    text = (project.folder / "mine.yaml").read_text(encoding="utf-8")
    assert read_file(project.folder / "mine.yaml") == defaults()
    (project.folder / "mine.yaml").write_text(text.replace("starts: 256", "starts: 7"), encoding="utf-8")
    project.call("run", "--configfile", "mine.yaml", "results/paper/starts.parquet", "--cores", "1")
    assert len(read_result(project / "paper/starts.parquet")) == 7
    assert not (project / "report.html").exists()
