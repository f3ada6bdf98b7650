"""A loaded result is one run: whatever happens to its files, it gives that run's numbers or says why it cannot."""

import json
import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from helpers import codes
from sortcycle import Model, SortcycleError, load, read_result, store
from sortcycle.errors import DataError, FunctionError
from sortcycle.locations import BUNDLED_DATA

SMALL = {"simulation.periods": 300, "irf.horizon": 4}
TOP = "import helper\ndef top(eq): return eq.revenue_share(helper.SHARE)"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Two results with their folders."""
    folder, pairs = tmp_path_factory.mktemp("saved"), []
    for psi in (0.4, 0.5):
        (result := Model("published", SMALL).evaluate(psi=psi)).save(folder / str(psi))
        pairs.append((result, folder / str(psi)))
    return pairs


def rewrite_record(file, change):
    table = pq.read_table(file)
    record = change(json.loads(table.schema.metadata[b"sortcycle"]))
    pq.write_table(table.replace_schema_metadata(table.schema.metadata | {b"sortcycle": json.dumps(record)}), file)


@pytest.mark.parametrize("event", ["another save", "overwritten in place", "removed", "another directory"])
def test_it_keeps_its_numbers_whatever_happens_to_its_folder(saved, monkeypatch, event):
    (first, folder), (second, other) = saved
    shutil.copytree(folder, "kept")
    old = load("kept")
    match event:
        case "another save":
            second.save("kept")
        case "overwritten in place":
            shutil.copytree(other, "kept", dirs_exist_ok=True)
        case "removed":
            shutil.rmtree("kept")
        case "another directory":
            shutil.copytree(other, "elsewhere/kept")
            monkeypatch.chdir("elsewhere")
    assert old.irf.equals(first.irf) and not old.irf.equals(second.irf)
    assert repr(old) == repr(first)


def test_a_large_table_is_read_on_demand_and_only_if_it_is_still_that_runs(saved, monkeypatch):
    (first, folder), (_, other) = saved
    monkeypatch.setattr(store, "LARGEST_TO_HOLD", (folder / "simulation.parquet").stat().st_size - 1)
    shutil.copytree(folder, "kept")
    with warnings.catch_warnings(action="error"):
        untouched, replaced, removed = (load("kept") for _ in range(3))
    Path("kept/simulation.parquet").touch()
    assert untouched.simulation.equals(first.simulation)
    shutil.copy(other / "simulation.parquet", "kept")
    with pytest.raises(SortcycleError, match="kept/simulation.parquet has been replaced or removed"):
        _ = replaced.simulation
    Path("kept/simulation.parquet").unlink()
    with pytest.raises(SortcycleError, match="kept/simulation.parquet has been replaced or removed"):
        _ = removed.simulation
    assert removed.warnings == first.warnings


def test_tables_of_two_saves_with_the_same_settings_are_told_apart(saved):
    shutil.copytree(saved[0][1], "kept")
    load("kept").save("again")
    shutil.copy("again/irf.parquet", "kept")  # as a save that was killed would leave it
    with pytest.warns(UserWarning, match="mixes two runs: irf did"):
        load("kept")


def test_saving_again_keeps_settings_that_were_edited(saved):
    shutil.copytree(saved[0][1], "kept")
    with warnings.catch_warnings(action="error"):
        saved[1][0].save("kept")
    Path("kept/config.yaml").write_text(edited := Path("kept/config.yaml").read_text() + "# my note")
    with pytest.warns(UserWarning, match="kept as config-"):
        saved[1][0].save("kept")
    assert [file.read_text() for file in Path("kept").glob("config-*.yaml")] == [edited]


@pytest.fixture(scope="module")
def with_a_function(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "mine.py").write_text(TOP)
    (folder / "helper.py").write_text("SHARE = 0.1")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        (result := Model("published", SMALL | {"variables.v": "mine.py:top"}).estimate()).save("kept")
    for name in ("irf", "cross_section"):
        (folder / f"kept/{name}.parquet").unlink()
    return result, folder


@pytest.mark.parametrize(("file", "text"), [("mine.py", TOP + " / 2"), ("helper.py", "SHARE = 0.2")])
def test_a_missing_frame_is_computed_only_with_the_code_of_the_run(with_a_function, file, text):
    result, folder = with_a_function
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    before = load("kept")
    Path(file).write_text(text)
    after = load("kept")
    assert before.irf.equals(result.irf)
    for again in (after, after, pickle.loads(pickle.dumps(after))):
        with pytest.raises(FunctionError, match=f"variables.v.formula: {file} changed after this result was made"):
            _ = again.irf
    assert after.cross_section.equals(result.cross_section)  # which does not rest on the function


def test_a_folder_that_records_no_version_says_so_with_the_frame(with_a_function):
    shutil.copytree(with_a_function[1], ".", dirs_exist_ok=True)
    for file in Path("kept").glob("*.parquet"):
        rewrite_record(file, lambda record: {key: value for key, value in record.items() if key != "own_code"})
    with pytest.warns(UserWarning, match="mine.py as it is now"):
        assert "unknown_function_version" in codes(load("kept").irf)


def test_a_missing_frame_is_computed_only_from_the_data_of_the_run():
    shutil.copy(BUNDLED_DATA / "pwt110_usa.csv", "tfp.csv")
    (result := Model("published", SMALL | {"data.series.tfp.file": "tfp.csv"}).estimate()).save("kept")
    Path("kept/detrended.parquet").unlink()
    assert load("kept").detrended.equals(result.detrended)
    table = pd.read_csv("tfp.csv")
    table.assign(rtfpna=table["rtfpna"] * np.linspace(1, 2, len(table))).to_csv("tfp.csv", index=False)
    loaded = load("kept")
    for _ in range(2):
        with pytest.raises(DataError, match="data.series.tfp: tfp.csv changed after this result was made"):
            _ = loaded.detrended


def test_damage_anywhere_in_a_file_is_named_and_never_read_as_numbers():
    table = pd.DataFrame(np.random.default_rng(0).standard_normal((200, 2)), columns=["a", "b"])
    store.write_result("whole.parquet", table, {})
    whole, refused = Path("whole.parquet").read_bytes(), 0
    for start in range(4, 3600, 60):
        Path("damaged.parquet").write_bytes(whole[:start] + b"\xff" * 8 + whole[start + 8 :])
        try:
            assert read_result("damaged.parquet").equals(table)  # the bytes held only a block's range
        except SortcycleError as error:
            refused += str(error).startswith("damaged.parquet is damaged")
    assert refused > 50


def test_a_stored_table_that_the_memory_cannot_hold_is_refused(monkeypatch):
    store.write_result("panel.parquet", pd.DataFrame({"firm": np.zeros(600_000)}), {})
    monkeypatch.setattr(store, "_memory", lambda: 9_000_000)
    with pytest.raises(SortcycleError, match="panel.parquet has 600,000 rows .* half of the memory.*in pieces"):
        read_result("panel.parquet")
    monkeypatch.setattr(store, "_memory", lambda: 10_000_000)
    assert len(read_result("panel.parquet")) == 600_000
