"""The shape of the project: its public names, its stored formats and the direction of its imports."""

import json
import re
import tomllib

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml

import sortcycle
from sortcycle import SortcycleError, read_provenance, read_result
from sortcycle.files import replacing
from sortcycle.locations import PACKAGE, ROOT
from sortcycle.store import write_result

ABOVE = "methods steps reporting api workflow cli"
MAY_NOT_IMPORT = {
    "model": f"config data dynamics estimation store {ABOVE}",
    "data": f"model dynamics estimation {ABOVE}",
    "dynamics": f"data estimation {ABOVE}",
    "estimation": ABOVE,
    "methods": "reporting api workflow cli",
    "notes": f"store {ABOVE}",
    "config": "data dynamics estimation steps reporting api workflow cli",
    "steps": "reporting api workflow cli",
    "reporting": "api workflow cli",
    "api": "workflow cli",
    "workflow": "api cli",
}


@pytest.mark.parametrize("package", MAY_NOT_IMPORT)
def test_imports_run_one_way(package):
    source = "".join(path.read_text(encoding="utf-8") for path in (PACKAGE / package).rglob("*.py"))
    imported = set(re.findall(r"(?:from|import) sortcycle\.(\w+)", source))
    assert imported
    assert imported.isdisjoint(MAY_NOT_IMPORT[package].split())
    assert not re.search(r"(from|import) snakemake", source)


def test_numerical_code_takes_values_and_not_settings():
    for package in ("model", "dynamics", "estimation", "data"):
        assert not [
            path.name
            for path in (PACKAGE / package).rglob("*.py")
            if re.search(r"\bSettings\b", path.read_text("utf-8"))
        ]


def test_the_public_names():
    expected = "Model NoEquilibriumError Parameters SortcycleError load read_provenance read_result read_series"
    assert dir(sortcycle) == [*expected.split(), "side_by_side", "snakefile", "solve", "solve_firms", "solve_household"]
    assert all(callable(getattr(sortcycle, name)) for name in dir(sortcycle))


def test_the_citation_names_this_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])


def stored(path, version):
    metadata = {"format_version": version, "sortcycle": json.dumps({"seed": 1, "details": {"objective": 2.0}})}
    pq.write_table(pa.table({"value": [1.5]}, metadata=metadata), path)
    return path


def test_format_1_opens_whole(tmp_path):
    table = read_result(stored(tmp_path / "old.parquet", "1"))
    assert (table["value"].tolist(), table.attrs) == ([1.5], {"objective": 2.0})
    write_result(tmp_path / "new.parquet", table, {"seed": 1})
    assert read_provenance(tmp_path / "new.parquet") == read_provenance(tmp_path / "old.parquet")


def test_a_newer_foreign_or_missing_file_is_named(tmp_path):
    pd.DataFrame({"value": [1]}).to_parquet(tmp_path / "foreign.parquet")
    stored(tmp_path / "newer.parquet", "99")
    for name, message in (("newer", "Upgrade"), ("foreign", "not written by sortcycle"), ("missing", "does not exist")):
        with pytest.raises(SortcycleError, match=f"{name}.parquet .*{message}"):
            read_result(tmp_path / f"{name}.parquet")
    with pytest.raises(SortcycleError, match="is a folder.*sortcycle.load"):
        read_result(tmp_path)


def test_a_write_that_fails_leaves_the_earlier_file(tmp_path):
    (tmp_path / "file").write_text("earlier")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "file") as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
