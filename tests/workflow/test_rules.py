"""The rules stay plain: they say what a reader needs, and they use only what Snakemake documents."""

import re
import runpy

import pytest
import yaml

from sortcycle.cli.merged_rules import ALSO_DONE_BY, MERGED_INTO
from sortcycle.locations import PACKAGE, ROOT, SCRIPTS
from sortcycle.steps.plan import STEPS
from sortcycle.versions import LIBRARIES, pinned_for_conda
from sortcycle.workflow.documents import rule_summaries

RULE_FILES = [ROOT / "Snakefile", *sorted((ROOT / "rules").glob("*.smk"))]
TEXT = "\n".join(path.read_text(encoding="utf-8") for path in RULE_FILES[1:])
RULES = dict(re.findall(r"^rule (\w+):\n((?:    .*\n)+)", TEXT, re.MULTILINE))
RELEASED = """fetch_series fetch_dataset prepare_series detrend_series build_targets draw_starts search_starts
    select_estimate list_parameters infer_errors profile_objective bootstrap_draws summarise_bootstrap simulate_economy
    compare_untargeted describe_cycle date_recessions price_recessions respond_to_draws bound_responses judge_printed
    vary_boom_wedge plot_boom_wedge plot_scenario plot_shocks plot_wage_percentiles plot_dating plot_estimation
    plot_bootstrap tabulate_scenario keep_history simulate_panel compare_scenarios estimate_point sweep
    compare_with_paper gather_evidence write_report write_summary export_tables write_readme"""


@pytest.mark.parametrize("name", RULES)
def test_a_rule_says_all_that_a_reader_needs(name):
    assert rule_summaries()[name].endswith(".")
    assert {"output", "log", "benchmark", "conda", "resources"} <= set(re.findall(r"^    (\w+):", RULES[name], re.M))
    assert f'script:\n        "../workflow/scripts/{name}.py"' in RULES[name]
    expected = ["memory", "minutes"] if name.startswith("fetch_") else ["verdict", "memory", "minutes"]
    assert re.findall(r'(verdict|memory|minutes)\("(\w+)"\)', RULES[name]) == [(each, name) for each in expected]
    assert len((SCRIPTS / f"{name}.py").read_text(encoding="utf-8").splitlines()) <= 25


def test_every_script_has_a_rule_and_every_step_a_script():
    assert {path.stem for path in SCRIPTS.glob("*.py")} == {*RULES, "sortcycle_job"}
    scripts = "".join(path.read_text(encoding="utf-8") for path in SCRIPTS.glob("*.py"))
    computed = set(re.findall(r"\w+", " ".join(re.findall(r"job\.compute\((.*)\)", scripts))))
    assert computed == {step.name for step in STEPS if step.writes}
    drawn = set(re.findall(r'"(\w+)"', " ".join(re.findall(r'figures\("results/\{scenario\}.*', TEXT))))
    assert drawn == {figure for step in STEPS for figure in step.figures}


def test_only_the_documented_interface_is_used():
    files = [*RULE_FILES, *SCRIPTS.glob("*.py"), *(PACKAGE / "workflow").rglob("*.py"), *(PACKAGE / "cli").glob("*.py")]
    source = "\n".join(path.read_text(encoding="utf-8") for path in files)
    assert not re.findall(r"(?<![\w./])workflow\.\w+(?:\.|\(| =)", source)  # Snakemake's own object
    assert re.findall(r"(?:from|import) snakemake.*", source) == ["from snakemake.utils import min_version"]
    assert set(re.findall(r"(?<![\w./])snakemake\.(\w+)[\[.() ]", source)) <= {
        *("input", "output", "log", "wildcards", "threads", "utils"),
        *("children", "send_signal"),  # of the process that the command starts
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
