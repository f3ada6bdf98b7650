"""The manual's examples work and its links lead somewhere."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from sortcycle.config.files import combined
from sortcycle.config.load import Config
from sortcycle.locations import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    found = ((page, re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)) for page in PAGES)
    return [pytest.param(text, id=page.name) for page, texts in found for text in texts if "results/" not in text]


@pytest.mark.parametrize("text", blocks("yaml"))
def test_a_configuration_is_valid(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in re.findall(r"file: ([\w.]+)", text):
        (tmp_path / name).touch()
    (tmp_path / "example.yaml").write_text(text, encoding="utf-8")
    config = Config(combined(["example.yaml"]))
    assert all(config.scenario(name).targets for name in config.names)


@pytest.mark.parametrize("text", [block for block in blocks("python") if "from sortcycle import" in block.values[0]])
def test_a_python_example_runs_and_writes_no_file(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(text, names := {})
    assert names["eq"].var_log_wage[0] > names["eq"].var_log_wage[1] if "eq" in names else len(names["result"].fit)
    assert not list(tmp_path.iterdir())


def test_the_tutorial_runs_and_shows_its_results(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    assert any("image/png" in data for data in shown)
    assert any("<var>ψ</var>" in data.get("text/html", "") for data in shown)
    assert not [output for output in outputs if output.get("name") == "stderr"]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            assert re.search(
                rf"^#+ {anchor.replace('-', ' ')}$",
                path.read_text("utf-8").replace("'", ""),
                re.IGNORECASE | re.MULTILINE,
            )
