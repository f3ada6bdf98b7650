"""Every rule of the workflow: a scenario's steps, and what comes before and after them."""

from typing import NamedTuple

from sortcycle.reporting.catalogue import TABLES
from sortcycle.steps.plan import STEPS, WORKING_TABLES, Step

SHARD = "-{shard}-of-{shards}"
SHARD_FILES = {"searches": "starts"}
# On a cluster, the steps of a group share one job, and the trivial ones stay on the login node.
GROUPS = dict.fromkeys(("welfare", "dating"), "simulation") | {
    "infer": "inference",
    "simulate": "simulation",
    "cycle": "simulation",
    "replication": "simulation",
    "plot": "exhibits",
}
TRIVIAL = ("detrend_series", "build_targets", "list_parameters", "summarise_bootstrap", "bound_responses")


class Rule(NamedTuple):
    name: str
    summary: str
    module: str  # of sortcycle.workflow.tasks, whose `run` or `name` does the work; empty for a step of a scenario
    outputs: list[str]
    log: str
    local: bool = True
    group: str | None = None
    priority: int = 0
    downloads: bool = False
    fills_folder: bool = False


def table_file(table: str) -> str:
    if table not in WORKING_TABLES:
        return f"results/{{scenario}}/{table}.parquet"
    return f"results/{{scenario}}/shards/{SHARD_FILES.get(table, table)}{SHARD * (table != 'points')}.parquet"


def figure_files(folder: str, *names: str) -> list[str]:
    return [f"{folder}/{name}.{kind}" for name in names for kind in ("pdf", "png")]


def typeset_files(folder: str, *names: str) -> list[str]:
    return [f"{folder}/{name}{ending}" for name in names for ending in (".tex", "_tabular.tex", ".csv")]


def _scenario_log(name: str) -> str:
    return f"results/logs/{{scenario}}/{name}.log"


def _of_step(step: Step) -> Rule:
    local = step.name in (*TRIVIAL, "draw_starts", "select_estimate")
    group = {"bootstrap_draws": "draws", "respond_to_draws": "draws"}.get(step.name) or GROUPS.get(step.module)
    return Rule(
        step.name,
        step.summary,
        "figures" if step.figures else "",
        [*map(table_file, step.writes), *figure_files("results/{scenario}/figures", *step.figures)],
        _scenario_log(step.name + SHARD * bool(step.shards)),
        local,
        None if local else group,
        priority=1 if step.figures else 2,
    )


_RULES = (
    Rule(
        "fetch_series",
        "Download one series from FRED.",
        "downloads",
        ["data/downloads/{download}.parquet"],
        "results/logs/downloads/{download}.log",
        downloads=True,
    ),
    Rule(
        "fetch_dataset",
        "Download a data set of the catalogue, and verify it.",
        "downloads",
        ["data/downloads/{dataset}"],
        "results/logs/downloads/{dataset}.log",
        downloads=True,
    ),
    Rule(
        "prepare_series",
        "Read a series, be it macro data, wage dispersion or revenue shares, as annual values.",
        "series",
        ["results/series/{reading}.parquet"],
        "results/logs/series/{reading}.log",
        priority=2,
    ),
    *map(_of_step, STEPS),
    Rule(
        "tabulate_scenario",
        "Typeset Tables 1 and 2 and the scenario's other tables.",
        "tables",
        typeset_files("results/{scenario}/tables", *TABLES),
        _scenario_log("tabulate_scenario"),
        local=False,
        group="exhibits",
    ),
    Rule(
        "keep_history",
        "Save the scenario's settings, keep a copy of new estimates, and compare them with the last ones.",
        "revisions",
        ["results/{scenario}/config.yaml", "results/{scenario}/revision/summary.txt"],
        _scenario_log("keep_history"),
    ),
    Rule(
        "simulate_panel",
        "On request: a panel of firms along the simulated path.",
        "panel",
        ["results/{scenario}/panel.parquet"],
        _scenario_log("simulate_panel"),
        local=False,
    ),
    Rule(
        "compare_scenarios",
        "On request: two scenarios side by side.",
        "revisions",
        ["results/comparisons/{old}.vs.{new}"],
        "results/logs/comparisons/{old}.vs.{new}.log",
        fills_folder=True,
    ),
    Rule(
        "estimate_point",
        "Re-estimate at one point of the sweep's grid.",
        "sweep_point",
        ["results/sweep/points/{point}.parquet"],
        "results/logs/sweep/{point}.log",
        local=False,
    ),
    Rule(
        "sweep",
        "On request: the estimates at every point of sweep.grid, as one table and one figure.",
        "sweep",
        [
            *("results/sweep/sweep.parquet", "results/sweep/summary.txt"),
            *typeset_files("results/sweep", "sweep"),
            *figure_files("results/sweep", "sweep"),
        ],
        "results/logs/sweep/gather.log",
    ),
    Rule(
        "compare_with_paper",
        "Set every number that the paper prints beside ours, and the scenarios beside each other.",
        "across",
        ["results/replication.parquet", *typeset_files("results/tables", "replication", "scenarios")],
        "results/logs/compare_with_paper.log",
    ),
    Rule(
        "gather_evidence",
        "Correlate each series of wage or productivity dispersion with its country's GDP, under each filter.",
        "evidence",
        [
            "results/evidence.parquet",
            *typeset_files("results/tables", "evidence"),
            *figure_files("results/figures", "evidence"),
        ],
        "results/logs/gather_evidence.log",
    ),
    Rule(
        "write_report",
        "Write the report page.",
        "report",
        ["results/report.html"],
        "results/logs/write_report.log",
    ),
    Rule(
        "write_summary",
        "Write the lines that end a run.",
        "summary",
        ["results/summary.txt"],
        "results/logs/write_summary.log",
    ),
    Rule(
        "export_tables",
        "On request: every table as CSV, Stata or Excel, with a codebook.",
        "export",
        ["results/export/codebook.{format}"],
        "results/logs/export-{format}.log",
    ),
    Rule(
        "write_readme",
        "Write the README that journals ask of a replication package.",
        "readme",
        ["results/README.md"],
        "results/logs/write_readme.log",
    ),
)
RULES = {rule.name: rule for rule in _RULES}
