"""The names and examples of docs/extending.md."""

import pytest
import yaml

from manual.pages import examples, save_files, text_of
from sortcycle import Model
from sortcycle.config.variables import STATISTICS, VARIABLES

PAGE = "extending.md"


def test_every_built_in_name_is_listed():
    assert [name for name in (*VARIABLES, *STATISTICS) if f"`{name}`" not in text_of(PAGE)] == []


@pytest.mark.slow
def test_each_example_gives_its_moments(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_files(PAGE)
    results = (Model("published", yaml.safe_load(settings)).estimate() for settings in examples(PAGE, "yaml"))
    assert [result.untargeted["model"].notna().tolist() for result in results] == [[True, True]] * 2
