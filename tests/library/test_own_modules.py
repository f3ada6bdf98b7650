"""A user's function may import the modules beside it, and says so where it cannot run."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pytest

from sortcycle import Model
from sortcycle.config import functions
from sortcycle.config.functions import OwnFunction
from sortcycle.errors import SortcycleError
from sortcycle.workflow.deposit.places import Places
from sortcycle.workflow.footprint import loaded_code, own_checksums, own_files


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


TREE = {
    "code/helper.py": "from deeper import TWO\nSIX = 3 * TWO",
    "code/deeper.py": "TWO = 2",
    "code/tools/__init__.py": "from .ten import TEN",
    "code/tools/ten.py": "from . import five\nTEN = 2 * five.FIVE",
    "code/tools/five.py": "FIVE = 5",
    "code/bare/seven.py": "SEVEN = 7",
    "code/numpy.py": "raise SystemExit",
    "code/statistics.py": "raise SystemExit",
}


@pytest.mark.parametrize(
    ("source", "value", "needs"),
    [
        ("import helper\ndef f(): return helper.SIX", 6, "helper deeper"),
        ("def f():\n    from helper import SIX\n    return SIX", 6, "helper deeper"),
        ("from . import deeper as d\ndef f(): return d.TWO", 2, "deeper"),
        ("from tools import *\ndef f(): return TEN", 10, "tools/__init__ tools/ten tools/five"),
        ("import bare.seven\ndef f(): return bare.seven.SEVEN", 7, "bare/seven"),
        ("import bare.seven as s\ndef f(): return s.SEVEN", 7, "bare/seven"),
        ("from bare import seven\ndef f(): return seven.SEVEN", 7, "bare/seven"),
        ("import numpy, statistics\ndef f(): return numpy.sqrt(statistics.mean([8, 10]))", 3, ""),
    ],
)
def test_each_way_of_importing_works_and_is_known_without_running(source, value, needs):
    write(files := TREE | {"code/my file.py": source})
    expected = sorted(f"code/{name}.py" for name in ("my file", *needs.split()))
    assert own_files(own_checksums(["code/my file.py"])) == expected
    assert OwnFunction("code/my file.py:f").loaded("key")() == value
    assert {path.as_posix() for path in Path().rglob("*") if path.is_file()} == files.keys()
    assert not {"helper", "tools", "bare"} & sys.modules.keys()


def test_each_model_and_each_pickle_keeps_its_version_of_a_module():
    write({"mine.py": "def f():\n    import helper\n    return helper.X", "helper.py": "X = 1"})
    (first := OwnFunction("mine.py:f")).loaded("key")
    kept = pickle.dumps(first)
    write({"helper.py": "X = 2"})
    assert [each.loaded("key")() for each in (OwnFunction("mine.py:f"), first, pickle.loads(kept))] == [2, 1, 1]


def test_a_module_fetched_from_another_folder_counts_among_the_code_that_ran(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    write({"mine.py": "import sys\nsys.path.append('lib')\nimport far_away, wave\nf = int", "lib/far_away.py": ""})
    OwnFunction("mine.py:f").loaded("key")
    found = own_files(loaded_code())
    assert {"lib/far_away.py", "mine.py"} <= set(found)
    assert not [file for file in found if Path(file).name == "wave.py"]


def test_a_deposit_keeps_each_file_beside_its_own_modules(tmp_path):
    write({f"{at}{name}.py": "import helper" for at in ("", "a/", "b/", "data/own/") for name in ("helper", "f", "g")})
    a, b = tmp_path / "a", tmp_path / "b"
    assert Places([], [f"{a}/f.py", f"{b}/g.py", f"{a}/g.py", "f.py", "data/own/f.py"]).of == {
        **{name: name for name in ("f.py", "helper.py", "data/own/f.py", "data/own/helper.py")},
        **{f"{a}/{name}.py": f"data/own/2/{name}.py" for name in ("f", "g", "helper")},
        **{f"{b}/{name}.py": f"data/own/3/{name}.py" for name in ("g", "helper")},
    }


def test_bytecode_of_another_python_is_never_run(monkeypatch):
    write({"mine.py": "def top(eq): return eq.revenue_share(0.1)"})
    by_value = {"variables.v": lambda eq: eq.revenue_share(0.1)}
    by_name = {"variables.v": "mine.py:top", "moments.tfp_std.statistic": np.std}
    with monkeypatch.context() as patch:
        patch.setattr(functions, "PYTHON", "cpython 3.0")
        models = [Model("published", own | {"moments.revenue_top10.of": "v"}) for own in (by_value, by_name)]
        pickles = list(map(pickle.dumps, models))
    with pytest.raises(SortcycleError, match="variables.v.formula: .* pickled under cpython 3.0, and cannot run under"):
        pickle.loads(pickle.dumps(pickle.loads(pickles[0]))).evaluate().moments()
    assert pickle.loads(pickles[1]).moments().equals(models[1].moments())
