"""The examples on every page work, and every link leads somewhere."""

import re
from pathlib import Path

import pytest
import yaml
from markdown_it import MarkdownIt

from manual.pages import DOCS, PAGES, run_examples, runnable, save_files, text_of
from sortcycle.config.layers import combined
from sortcycle.config.load import Config

CONFIGURATIONS = [(page, text) for page in PAGES for text in runnable(page, "yaml")]
AMERICAN_ONLY = ("full", "dispersion_full")
RUN_BY_ITS_OWN_TEST = "dispersion.md"
QUICK = ("../README.md", "how-to/solve.md")


@pytest.mark.parametrize(("page", "text"), CONFIGURATIONS, ids=[page for page, _ in CONFIGURATIONS])
def test_a_configuration_is_valid(page, text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_files(page)
    for name in re.findall(r"file: \"?([\w./]+)", text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    Path("example.yaml").write_text(text, encoding="utf-8")
    config = Config(combined(["example.yaml"]))
    abroad = "country" in yaml.safe_load(text).get("data", {})
    assert all(config.scenario(name).targets for name in config.names if not (abroad and name in AMERICAN_ONLY))


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=() if page in QUICK else pytest.mark.slow)
        for page in PAGES
        if page != RUN_BY_ITS_OWN_TEST and runnable(page, "python")
    ],
)
def test_the_python_runs_and_writes_only_the_files_that_it_names(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)
    assert [path.name for path in tmp_path.iterdir() if path.name not in text_of(page) + "__pycache__"] == []


def anchors(path):
    """As GitHub and the site make them from headings."""
    prose = re.sub(r"^```.*?^```", "", path.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    tokens = (token for block in MarkdownIt("js-default").parse(text_of(page)) for token in block.children or ())
    targets = (token.attrs.get("href") or token.attrs.get("src") for token in tokens)
    return [target for target in targets if target and "://" not in target]


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    def leads_somewhere(link):
        target, _, anchor = link.partition("#")
        path = (DOCS / page).parent / target if target else DOCS / page
        return path.exists() and (not anchor or anchor in anchors(path))

    assert [link for link in links(page) if not leads_somewhere(link)] == []


@pytest.mark.parametrize("page", PAGES)
def test_github_can_show_the_mathematics(page):
    """It reads the Markdown first, so it drops a backslash before punctuation and takes a leading sign for a list."""
    prose = re.sub(r"^```.*?^```|`[^`]*`", "", text_of(page), flags=re.DOTALL | re.MULTILINE)
    formulas = re.findall(r"\$\$[^$]+\$\$|\$[^$]+\$", prose)
    assert [formula for formula in formulas if re.search(r"\\[,;:!{}\\]|\n[-+*] ", formula)] == []
