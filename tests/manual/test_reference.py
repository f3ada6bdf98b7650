"""The reference pages leave nothing out."""

import re
from runpy import run_path

import sortcycle
from manual.pages import DOCS, text_of

SETTINGS = run_path(str(DOCS / "_site" / "settings_reference.py"))["every_setting"]


def test_every_setting_is_described():
    found = {name: node for name, node, _ in SETTINGS()}
    assert {"run", "parameters.psi", "data.series.NAME.scale", "targets.NAME.std_error"} <= set(found)
    assert [name for name, node in found.items() if not node.get("description", "").endswith(".")] == []


def test_every_public_name_is_in_the_python_reference():
    assert set(re.findall(r"\.\. auto\w+:: (\w+)\b(?!\.)", text_of("api.md"))) == set(sortcycle.__all__)


def test_the_glossary_is_in_alphabetical_order():
    terms = re.findall(r"^## (.*)", text_of("glossary.md").lower(), re.MULTILINE)
    assert terms == sorted(terms)
