"""The README that economics journals ask of a replication package."""

import json
import os
import platform
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from sortcycle import paper
from sortcycle.reporting.catalogue import IN_THE_PAPER, TABLES, Caption
from sortcycle.reporting.labels import FRED_NOTICE
from sortcycle.reporting.tables.scenario import sources_table, uses_fred
from sortcycle.steps.scenario import Scenario
from sortcycle.versions import library_checksum, software_versions

Record = dict[str, Any]


def jobs_behind(files: Iterable[str], logs: Path) -> list[Record]:
    """The logged jobs that made `files`, directly or not. Logs of other configurations are passed over."""
    maker: dict[str, Record] = {}
    for log in logs.rglob("*.log"):
        with suppress(IndexError, ValueError, TypeError, KeyError):  # a job that failed or is running has no record
            record = json.loads(log.read_text(encoding="utf-8").splitlines()[-1])
            maker |= dict.fromkeys(record["outputs"], record)
    found: dict[int, Record] = {}
    waiting = list(files)
    while waiting:
        if (job := maker.get(waiting.pop())) and id(job) not in found:
            found[id(job)] = job
            waiting += job["inputs"]
    return list(found.values())


def _text(value: Any) -> str:
    """Markdown's special characters, made plain. An underscore within a word already is."""
    return re.sub(r"([\\`*\[\]<>|&~$]|\b_|_\b)", r"\\\1", " ".join(str(value).split()))


def _markdown(frame: pd.DataFrame) -> str:
    rows = [list(map(_text, frame.columns)), ["---"] * frame.shape[1], *frame.map(_text).to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _exhibits(jobs: list[Record], captions: Mapping[str, Caption], run: list[Scenario]) -> pd.DataFrame:
    titles = TABLES | {name: caption.title for name, caption in captions.items()}
    titles["replication"] = "The paper's numbers beside ours"
    made: dict[tuple[str, str], set[str]] = {}
    for job in jobs:
        for path in map(Path, job["outputs"]):
            if path.suffix in (".pdf", ".tex") and path.stem in titles:
                made.setdefault((f"{path.parent.name}/{path.name}", job["rule"]), set()).add(path.parts[1])
    rows = []
    for (file, rule), folders in made.items():
        name, scenarios = Path(file).stem, ", ".join(r.name for r in run if r.name in folders)
        rows.append((IN_THE_PAPER.get(name, ""), titles[name], file, rule, scenarios or "all, directly under results/"))
    table = pd.DataFrame(rows, columns=["In the paper", "Exhibit", "File", "Rule", "Scenarios"])
    return table.sort_values(["In the paper", "File"], key=lambda column: column.replace("", "~"))


def _costs(jobs: list[Record]) -> pd.DataFrame:
    table = pd.DataFrame(jobs, columns=["rule", "cpu_seconds", "peak_mb"]).groupby("rule", as_index=False)
    columns = {"Jobs": ("peak_mb", "size"), "CPU seconds": ("cpu_seconds", "sum"), "Peak MB": ("peak_mb", "max")}
    return table.agg(**columns).rename(columns={"rule": "Rule"}).round(1)


def _sizes(r: Scenario) -> tuple[Any, ...]:
    s = r.settings
    starts, draws = s.estimation.starts * bool(s.estimation.free), s.inference.bootstrap.draws * s.has_bootstrap
    return r.name, s.seed, s.simulation.periods, starts, draws


def replication_readme(run: list[Scenario], jobs: list[Record], captions: Mapping[str, Caption]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sortcycle.reporting.documents"), undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters["table"] = _markdown
    targets = pd.concat(r["targets"].assign(scenario=r.name) for r in run)
    targets = targets.groupby(["moment", "source"], sort=False)["scenario"].agg(", ".join).reset_index()
    return environment.get_template("README.md.j2").render(
        citation=paper.CITATION,
        sources=sources_table(run),
        targets=targets.set_axis(["Target", "Source", "Scenarios"], axis=1),
        fred_notice=FRED_NOTICE if uses_fred(run) else None,
        versions=pd.DataFrame(software_versions().items(), columns=["Software", "Version"]),
        code=library_checksum(),
        machine=f"{platform.system()} on {platform.machine()} with {os.cpu_count()} processors",
        sizes=pd.DataFrame(map(_sizes, run), columns=["Scenario", "Seed", "Periods", "Starts", "Bootstrap draws"]),
        costs=_costs(jobs),
        exhibits=_exhibits(jobs, captions, run),
    )
