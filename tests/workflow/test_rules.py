"""The rules stay plain: they say what a reader needs, and they use only what Snakemake documents."""

import re
import runpy
from pathlib import Path

import pytest
import yaml

from sortcycle.cli.merged_rules import ALSO_DONE_BY, MERGED_INTO
from sortcycle.locations import PACKAGE, ROOT, SCRIPTS
from sortcycle.reporting.exhibits import FIGURES, TABLES, TABLES_OF_EVERY_SCENARIO
from sortcycle.steps.plan import FRAMES, MAKER, STEPS
from sortcycle.workflow.documents import rule_summaries
from sortcycle.workflow.footprint import LIBRARIES, pinned_for_conda

RULE_FILES = [
    ROOT / "Snakefile",
    *(ROOT / name for name in re.findall(r'^include: "(.*)"', (ROOT / "Snakefile").read_text("utf-8"), re.M)),
]
TEXT = "\n".join(path.read_text(encoding="utf-8") for path in RULE_FILES[1:])


def _directives():
    """By rule, the text of each of its directives, inherited ones included."""
    rules = {}
    for parent, name, body in re.findall(r"^(?:use rule (\w+) as|rule) (\w+)(?: with)?:\n((?:    .*\n)+)", TEXT, re.M):
        own = dict(re.findall(r"^    (\w+):(.*\n(?:        .*\n)*)", body, re.M))
        assert {"output", "log", "benchmark"} <= own.keys(), name
        rules[name] = rules.get(parent, {}) | own
    return rules


RULES = _directives()
RELEASED = """fetch_series fetch_dataset prepare_series detrend_series build_targets draw_starts search_starts
    select_estimate list_parameters infer_errors profile_objective bootstrap_draws summarise_bootstrap simulate_economy
    compare_untargeted describe_cycle date_recessions price_recessions respond_to_draws bound_responses judge_printed
    vary_boom_wedge plot_boom_wedge plot_scenario plot_shocks plot_wage_percentiles plot_dating plot_estimation
    plot_bootstrap tabulate_scenario keep_history simulate_panel compare_scenarios estimate_point sweep
    compare_with_paper gather_evidence write_report write_summary export_tables write_readme
    sample_posterior summarise_posterior solve_draws decompose_history render_scenario plot_posterior
    plot_decomposition"""


@pytest.mark.parametrize("name", RULES)
def test_a_rule_says_all_that_a_reader_needs(name):
    assert rule_summaries()[name].endswith(".")
    rule = RULES[name]
    assert {"conda", "resources", "script"} <= rule.keys()
    assert re.findall(r'marker\("(\w+)"\)', rule.get("input", "")) == ([] if name.startswith("fetch_") else [name])
    assert name not in STEPS or f'memory_and_time("{name}")' in rule["resources"]
    assert len((ROOT / "rules" / rule["script"].strip(' "\n')).read_text(encoding="utf-8").splitlines()) <= 25


def named_in(text):
    """The tables that a directive names."""
    calls = " ".join(re.findall(r"(?:tables|shards)\((.*)\)", text))
    found = {*re.findall(r'"(\w+)"', calls), *re.findall(r"/(\w+)(?:-\{shard.*)?\.parquet", text)}
    return found - {"starts"} | {"searches"} if "shards/starts-" in text else found


def exhibits_in(text):
    return re.findall(r'"(\w+)"', " ".join(re.findall(r'(?:figures|typeset)\("results/\{scenario\}.*', text)))


def test_every_script_has_a_rule_and_every_result_is_made_by_one():
    used = {Path(rule["script"].strip(' "\n')).stem for rule in RULES.values()}
    assert {path.stem for path in SCRIPTS.glob("*.py")} == {*used, "sortcycle_job"}
    assert {table for rule in RULES.values() for table in named_in(rule["output"])} >= MAKER.keys()
    rendered = [name for rule in RULES.values() for name in exhibits_in(rule["output"])]
    assert sorted([*rendered, *TABLES_OF_EVERY_SCENARIO]) == sorted([*FIGURES, *TABLES])


@pytest.mark.parametrize("name", [name for name, rule in RULES.items() if "compute_tables" in rule["script"]])
def test_a_rule_lists_the_tables_that_its_steps_declare_and_no_others(name):
    made = named_in(RULES[name]["output"])
    read = {table for each in made for table in MAKER[each].reads}
    read |= {table for each in read & made for table in MAKER[each].reads}
    listed = named_in(RULES[name]["input"])
    assert read - made <= listed
    assert listed <= read | {table for each in read if FRAMES[each].working for table in MAKER[each].reads}


@pytest.mark.parametrize("name", [name for name, rule in RULES.items() if "render_exhibits" in rule["script"]])
def test_a_rule_lists_the_tables_that_its_exhibits_declare_and_no_others(name):
    exhibits = [kind[each] for each in exhibits_in(RULES[name]["output"]) for kind in (FIGURES, TABLES) if each in kind]
    assert named_in(RULES[name]["input"]) == {table for exhibit in exhibits for table in exhibit.reads}


def test_only_the_documented_interface_is_used():
    files = [*RULE_FILES, *SCRIPTS.glob("*.py"), *(PACKAGE / "workflow").rglob("*.py"), *(PACKAGE / "cli").glob("*.py")]
    source = "\n".join(path.read_text(encoding="utf-8") for path in files)
    assert not re.findall(r"(?<![\w./])workflow\.\w+(?:\.|\(| =)", source)  # Snakemake's own object
    assert re.findall(r"(?:from|import) snakemake.*", source) == ["from snakemake.utils import min_version"]
    assert set(re.findall(r"(?<![\w./])snakemake\.(\w+)[\[.() ]", source)) <= {
        *("input", "output", "log", "wildcards", "threads", "utils"),
        *("children", "is_running", "send_signal"),  # of the process that the command starts
    }
    assert not re.search(r"multiprocessing|concurrent\.futures|^ +run:$", source, re.MULTILINE)
    for profile in (ROOT / "profiles/default/config.yaml", ROOT / "workflow/profiles/slurm/config.yaml"):
        assert not {"rerun-triggers", "force-use-threads", "drop-metadata"} & yaml.safe_load(profile.read_text()).keys()


def test_every_released_rule_survives_or_is_listed_as_merged():
    assert set(RELEASED.split()) - RULES.keys() == MERGED_INTO.keys()
    assert {
        *MERGED_INTO.values(),
        *ALSO_DONE_BY,
        *(n for names in ALSO_DONE_BY.values() for n in names),
    } <= RULES.keys()
    rows = re.findall(r"^\| (`.*) \| `(\w+)` \|$", (ROOT / "docs/upgrading.md").read_text(encoding="utf-8"), re.M)
    assert {old: new for names, new in rows for old in re.findall(r"\w+", names)} == MERGED_INTO


def test_the_conda_environment_has_the_pinned_libraries():
    pins = re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements/run.txt").read_text(encoding="utf-8"), re.MULTILINE)
    assert set(pinned_for_conda().items()) <= set(pins)
    assert set(LIBRARIES.values()) <= pinned_for_conda().keys()


@pytest.mark.slow
def test_the_manuals_picture_shows_todays_rules():
    arrows = set(runpy.run_path(ROOT / "docs/pictures/draw_rules.py")["arrows"]())
    drawn = set(re.findall(r"<title>(\w+)&#45;&gt;(\w+)<", (ROOT / "docs/pictures/rules.svg").read_text("utf-8")))
    assert drawn <= arrows, "Run docs/pictures/draw_rules.py"
    assert {rule for arrow in drawn for rule in arrow} == {rule for arrow in arrows for rule in arrow}
