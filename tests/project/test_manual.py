"""The manual's examples work and its links lead somewhere."""

import re

import pytest
import yaml

from sortcycle.config.load import Config, defaults, merge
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
    config = Config(merge(defaults(), yaml.safe_load(text)))
    assert all(config.scenario(name).targets for name in config.names)


@pytest.mark.parametrize("text", blocks("python"))
def test_a_python_example_runs(text):
    names = {}
    exec(text, names)
    assert names["eq"].var_log_wage[0] > names["eq"].var_log_wage[1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            assert re.search(rf"^#+ {anchor.replace('-', ' ')}$", path.read_text("utf-8"), re.IGNORECASE | re.MULTILINE)
