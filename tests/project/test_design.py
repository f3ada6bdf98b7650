"""Each note, method and result has one home, and the modules form no circle."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from typing import get_args

import pytest

from sortcycle.config.schema import Estimation
from sortcycle.locations import PACKAGE, ROOT, SCRIPTS
from sortcycle.methods import METHODS
from sortcycle.reporting.exhibits import FIGURES, TABLES
from sortcycle.steps.plan import FRAMES, MAKER, STEPS


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


TREES = {module_name(path): ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}


def outside(package):
    return {name: tree for name, tree in TREES.items() if not name.startswith(f"sortcycle.{package}")}


def nodes(tree, kind):
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def calls(tree, function):
    return [call for call in nodes(tree, ast.Call) if ast.unparse(call.func).split(".")[-1] == function]


def test_notes_are_worded_in_one_package():
    assert [name for name, tree in outside("notes").items() if calls(tree, "Note")] == []


def test_every_code_is_a_name_in_snake_case():
    first = [call.args[0] for tree in TREES.values() for call in calls(tree, "Note") if call.args]
    codes = [node.value for node in first if isinstance(node, ast.Constant)]
    assert len(codes) > 30
    assert [code for code in codes if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", code)] == []


def test_nothing_outside_the_methods_asks_which_it_has():
    files = [*(ROOT / "rules").glob("*.smk"), *SCRIPTS.glob("*.py")]
    sources = {path.name: path.read_text("utf-8") for path in files}
    sources |= {name: ast.unparse(tree) for name, tree in outside("methods").items()}
    asking = r"estimation\.method (?:==|!=|in|not in) |isinstance\([\w.]*method\b|import sortcycle\.methods\.(?:NAMES)"
    asking = asking.replace("import", "(?:from|import)").replace("NAMES", "|".join(METHODS))
    assert [name for name, source in sources.items() if re.search(asking, source)] == []


def test_the_settings_offer_every_method_and_each_method_names_declared_tables():
    assert get_args(Estimation.model_fields["method"].annotation) == tuple(METHODS)
    for method in METHODS.values():
        assert {*method.offers, method.estimates, method.draws} <= FRAMES.keys()


@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_a_step_names_a_function_and_tables_that_exist(step):
    assert step.name in [node.name for node in nodes(TREES[f"sortcycle.{step.module}"], ast.FunctionDef)]
    assert set(step.reads) <= MAKER.keys()


def test_an_exhibit_names_a_function_and_tables_that_exist():
    for exhibit in (*FIGURES.values(), *TABLES.values()):
        assert callable(exhibit.maker()), exhibit.name
        assert set(exhibit.reads) <= FRAMES.keys(), exhibit.name


def imported_on_loading(tree):
    """Imports inside a function, or only for the type checker, wait until everything is loaded."""
    for node in tree.body:
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield f"{node.module}.{alias.name}" if f"{node.module}.{alias.name}" in TREES else node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def circle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_modules_import_each_other_in_a_circle():
    assert circle_in({name: set(imported_on_loading(tree)) for name, tree in TREES.items()}) == []


def test_no_circle_of_the_data_hides_behind_a_late_import():
    inside = {name: tree for name, tree in TREES.items() if re.fullmatch(r"sortcycle\.data\.\w+", name)}
    graph = {name: {node.module for node in nodes(tree, ast.ImportFrom)} for name, tree in inside.items()}
    assert circle_in(graph) == []


def is_boolean(node):
    negated = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    called = isinstance(node, ast.Call) and ast.unparse(node.func) in ("bool", "any", "all")
    return negated or called or isinstance(node, ast.Compare | ast.BoolOp)


def test_no_text_or_list_is_multiplied_by_a_condition():
    def is_sequence(node):
        return isinstance(node, ast.JoinedStr | ast.List | ast.Tuple) or isinstance(getattr(node, "value", 0), str)

    found = [
        f"{name}:{node.lineno}"
        for name, tree in TREES.items()
        for node in nodes(tree, ast.BinOp)
        if isinstance(node.op, ast.Mult) and is_sequence(node.left) and is_boolean(node.right)
    ]
    assert found == []
