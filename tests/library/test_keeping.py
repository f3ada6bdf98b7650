"""Saving, loading and pickling a result."""

import pickle
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sortcycle import Model, SortcycleError, load
from sortcycle.errors import EstimationError

SMALL = {"simulation.periods": 400, "estimation.starts": 4, "inference.bootstrap": {"draws": 4, "starts": 1}}
MADE_UP = pd.Series(np.exp(0.01 * np.random.default_rng(0).standard_normal(36).cumsum()), np.arange(1978, 2014))
OWN = SMALL | {
    "data.series.tfp.values": MADE_UP,
    "variables.top": lambda eq: eq.revenue_share(0.1),
    "moments.revenue_top10.of": "top",
    "estimation.free": ["z_h"],
}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def result():
    return Model("data", OWN).estimate()


@pytest.fixture(scope="module")
def published():
    return Model("published", SMALL).estimate()


def test_a_saved_result_comes_back_whole_without_its_data_or_functions(result):
    result.save("kept")
    with warnings.catch_warnings(action="error"):
        again = load("kept")
    assert (again.frames, again.tables, again.figures) == (result.frames, result.tables, result.figures)
    for name in set(result.frames) - {"panel"}:
        pd.testing.assert_frame_equal(getattr(again, name), getattr(result, name), check_column_type=False, obj=name)
    assert (repr(again), again.parameters) == (repr(result), result.parameters)
    assert again.table("states").to_latex() == result.table("states").to_latex()
    for call in (again.moments, again.evaluate, lambda: Model("data", "kept/config.yaml")):
        with pytest.raises(SortcycleError, match="variables.top.formula: .* saved settings keep only its name"):
            call()


def test_a_pickle_holds_data_and_functions_and_carries_on(result):
    for again in (pickle.loads(pickle.dumps(result)), pickle.loads(pickle.dumps(Model("data", OWN))).estimate()):
        assert again.estimates.equals(result.estimates)
        assert again.moments(psi=0.45).equals(result.moments(psi=0.45))
        assert again.evaluate(psi=0.45).targets.equals(result.targets)


@pytest.mark.slow
def test_a_pickle_opens_in_a_session_that_lacks_the_functions():
    Path("mine.py").write_text("def top(eq): return eq.revenue_share(0.1)")
    write = (
        "import pickle, sortcycle\ndef spread(x): return x.std(ddof=1)\n"
        "own = {'moments.tfp_std.statistic': spread, 'variables.v': 'mine.py:top', 'moments.revenue_top10.of': 'v'}\n"
        "pickle.dump(sortcycle.Model('published', own).estimate(), open('r.pickle', 'wb'))"
    )
    subprocess.run([sys.executable, "-c", write], check=True)
    Path("mine.py").unlink()
    found = pickle.loads(Path("r.pickle").read_bytes()).moments(psi=0.45)
    np.testing.assert_allclose(found, Model("published").moments(psi=0.45))


def test_a_function_that_cannot_be_pickled_is_named():
    lock = threading.Lock()
    with pytest.raises(SortcycleError, match="function lambda> cannot be pickled.*`save`"):
        pickle.dumps(Model("published", {"variables.v": lambda eq: lock and eq.z}))


def test_a_loaded_result_can_be_pickled_and_saved_over_itself(published):
    published.save("kept")
    load("kept").save("kept")
    kept = pickle.dumps(load("kept"))
    Path("kept").rename("moved")
    assert pickle.loads(kept).irf.equals(published.irf)
    assert repr(pickle.loads(kept)) == repr(load("moved")) == repr(published)


def test_save_replaces_an_earlier_save_and_nothing_else(result, published):
    result.save("kept")
    Path("kept/notes.txt").write_text("mine")
    published.save("kept")
    assert {file.name for file in Path("kept").iterdir()} == {
        *(f"{name}.parquet" for name in published.frames if name != "panel"),
        *("parameters.parquet", "config.yaml", "notes.txt"),
    }
    Path("config.yaml").write_text("seed: 1")
    Path("other").mkdir()
    published.fit.to_parquet("other/fit.parquet")
    for folder, message in ((".", "did not write"), ("other", "did not write"), ("config.yaml", "is a file")):
        with pytest.raises(SortcycleError, match=message):
            published.save(folder)
    assert Path("config.yaml").read_text() == "seed: 1"


def test_a_frame_with_no_answer_does_not_cost_the_rest(monkeypatch):
    def fail(r):
        raise EstimationError("No answer.")

    monkeypatch.setattr("sortcycle.steps.dating.date_recessions", fail)
    with pytest.warns(UserWarning, match="Saved without dating: No answer"):
        Model("published", SMALL).estimate().save("kept")
    assert len(load("kept").simulation) == 400


def test_a_file_that_was_edited_since_is_noticed():
    Path("mine.py").write_text("def top(eq): return eq.revenue_share(0.1)")
    result = Model("published", SMALL | {"variables.v": "mine.py:top", "moments.revenue_top10.of": "v"}).estimate()
    result.save("kept")
    assert load("kept").moments(psi=0.45).equals(result.moments(psi=0.45))
    Path("mine.py").write_text("def top(eq): return eq.revenue_share(0.2)")
    with pytest.raises(SortcycleError, match="mine.py no longer gives the moments"):
        load("kept").moments(psi=0.45)


@pytest.mark.parametrize(
    "use",
    [{"variables.v": "mine.py:top"}, {"moments.m": {"statistic": "mine.py:size", "of": "tfp"}, "untargeted": ["m"]}],
)
def test_evaluate_notices_an_edited_function_even_if_it_is_not_targeted(use):
    source = "def top(eq): return eq.revenue_share(0.{0})\ndef size(x): return {0} * x.std()"
    Path("mine.py").write_text(source.format(1))
    Model("data", SMALL | use).estimate().save("kept")
    assert load("kept").evaluate(beta=0.9).parameters.beta == 0.9
    Path("mine.py").write_text(source.format(2))
    with pytest.raises(SortcycleError, match="mine.py no longer gives the moments"):
        load("kept").evaluate(beta=0.9)


def test_evaluate_keeps_the_data_of_the_estimate():
    MADE_UP.rename_axis("year").rename("tfp").to_csv("tfp.csv")
    result = Model("data", SMALL | {"data.series.tfp.file": "tfp.csv"}).estimate()
    result.save("kept")
    (MADE_UP**2).rename_axis("year").rename("tfp").to_csv("tfp.csv")
    for kept in (result, load("kept")):
        assert kept.evaluate(beta=0.9).fit["data"].equals(result.fit["data"])
