"""Settings that would take all the memory or never end are refused at once."""

import tracemalloc
from pathlib import Path

import pytest
import yaml

from sortcycle import Model
from sortcycle.config.layers import combined, from_snakemake
from sortcycle.config.parsing import DEEPEST, parse
from sortcycle.errors import ConfigError, SortcycleError

LONG, DEEP = "more than 5,000,000 characters", "nested more than 50 deep"


def aliases(first, step, levels=9):
    lines = [f"k{level + 1}: &k{level + 1} {step.format(', '.join([f'*k{level}'] * 9))}" for level in range(levels)]
    return "\n".join([f"k0: &k0 {first}", *lines])


ABSURD = {
    "aliases of lists": (aliases("[a]", "[{}]"), LONG),
    "merged sections": (aliases("{a: 1}", "{{<<: [{}]}}"), LONG),
    "a long text repeated": (aliases("x" * 10_000, "[{}]", 3), LONG),
    "an alias of itself": ("data: &a {series: *a}", DEEP),
    "deep lists": ("data: " + "[" * 100_000, f"({DEEP}|nesting depth)"),  # some versions of libyaml notice first
    "deep through aliases": ("\n".join(["0: &0 []", *(f"{n + 1}: &{n + 1} [*{n}]" for n in range(900))]), DEEP),
}


@pytest.mark.parametrize("name", ["mine.yaml", "mine.json"])
@pytest.mark.parametrize("case", ABSURD)
def test_a_file_is_refused_by_name_in_little_memory(tmp_path, case, name):
    text, message = ABSURD[case]
    (tmp_path / name).write_text(text)
    tracemalloc.start()
    try:
        with pytest.raises(ConfigError, match=f"{name} .*{message}"):
            combined([tmp_path / name])
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_a_file_with_no_end_and_a_key_with_too_many_dots():
    with pytest.raises(ConfigError, match=LONG):
        combined([Path("/dev/zero")])
    with pytest.raises(ConfigError, match=DEEP):
        combined([], ["a." * 5000 + "b=1"])


@pytest.mark.parametrize("case", ["aliases of lists", "an alias of itself"])
def test_so_are_settings_that_snakemake_read_or_python_gave(case):
    text, message = ABSURD[case]
    for call in (from_snakemake, lambda values: Model("data", values)):
        with pytest.raises(ConfigError, match=message):
            call(yaml.safe_load(text))


def test_ordinary_aliases_and_the_deepest_nesting_allowed_are_read():
    found = parse("a: &base {seed: 1, window: &w [1980, 2013]}\nb: {<<: *base, seed: 2}\nc: *w", "mine.yaml")
    assert (found["b"], found["c"]) == ({"seed": 2, "window": [1980, 2013]}, [1980, 2013])
    assert parse("[" * DEEPEST + "]" * DEEPEST, "mine.yaml")
    with pytest.raises(ConfigError, match=DEEP):
        parse("[" * (DEEPEST + 1) + "]" * (DEEPEST + 1), "mine.yaml")


def test_a_filter_that_leaves_no_cycle():
    with pytest.raises(ConfigError, match="data.detrend.smoothing = 1e-09 is not valid.*0.000001"):
        Model("data", {"data.detrend.smoothing": 1e-9})
    assert Model("data", {"data.detrend.smoothing": 1e-6, "estimation.moments": "ergodic"}).moments().notna().all()


def test_a_panel_that_no_memory_holds(monkeypatch):
    monkeypatch.setattr("sortcycle.store._memory", lambda: 64e9)
    with pytest.raises(SortcycleError, match="1,000,000,000 rows.*half of the memory.*sortcycle run panel"):
        _ = Model("published", {"panel": {"firms": 10**7, "periods": 100}}).evaluate().panel
