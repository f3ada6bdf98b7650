"""The README that economics journals ask of a replication package, by the Social Science Data Editors' outline."""

import os
import platform
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd

from sortcycle import paper
from sortcycle.reporting.exhibits import FIGURES, RUN_FIGURES, RUN_TABLES, TABLES
from sortcycle.reporting.sources import Source, by_file, fred_notice
from sortcycle.reporting.symbols import as_plain
from sortcycle.reporting.titles import country_of, listed, titles
from sortcycle.steps.scenario import Scenario
from sortcycle.versions import software_versions

Receipt = Mapping[str, Any]


class Deposit(NamedTuple):
    """What differs when the README heads an archive."""

    places: Mapping[str, str]  # where each of the user's files belongs in it
    withheld: Sequence[str]  # results that hold data which may not be passed on
    targets: Sequence[str]  # of a second command, for results that are built on request


def blank(request: str) -> str:
    return f"**[AUTHOR TO COMPLETE: {request}]**"


def _text(value: Any) -> str:
    """Markdown's special characters, made plain. An underscore within a word already is."""
    return re.sub(r"([\\`*\[\]<>|&~$]|\b_|_\b)", r"\\\1", " ".join(as_plain(str(value)).split()))


def _markdown(frame: pd.DataFrame) -> str:
    rows = [list(map(_text, frame.columns)), ["---"] * frame.shape[1], *frame.map(_text).to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _access(record: Mapping[str, Any], place: str) -> str:
    if record["kind"] == "fred":
        return (
            "Anyone can get a free key from FRED and export it as `FRED_API_KEY`; the run then downloads the series. "
            f"For the values used here, set `data.fred.vintage` to {_text(record['fred']['vintage'])}."
        )
    if record["kind"] == "dataset":
        return f"The run downloads and verifies it, with no key. By hand: save {record['url']} as {_text(place)}."
    if record["shareable"]:
        return "It comes with the package."
    return f"Put it at {_text(place)}. {blank('who may get this file, from whom, at what cost and in what time')}"


def _file(group: list[Source], deposit: Deposit | None) -> dict[str, Any]:
    record = {**group[0].record, "shareable": all(source.record["shareable"] for source in group)}
    place, own = record["file"], record["kind"] in ("file", "values")
    if deposit:
        place = f"code/{place}" if record["kind"] == "bundled" else deposit.places.get(place, place)
    unsaid = {"origin": "Supplied by the user", "rights": "Not recorded"}
    said = {
        key: blank(f"this file's {key}") if own and record[key] == text else _text(record[key])
        for key, text in unsaid.items()
    }
    return said | {"place": place, "record": record, "sources": group, "access": _access(record, place)}


def _exhibits(receipts: Sequence[Receipt], run: Sequence[Scenario]) -> pd.DataFrame:
    names = TABLES | RUN_TABLES | FIGURES | RUN_FIGURES
    made: dict[tuple[str, str], set[str]] = {}
    for receipt in receipts:
        for path in map(Path, receipt["outputs"]):
            if path.suffix in (".pdf", ".tex") and path.stem in names:
                made.setdefault((f"{path.parent.name}/{path.name}", receipt["rule"]), set()).add(path.parts[-3])
    rows = []
    for (file, rule), folders in made.items():
        name, own = Path(file).stem, [r.name for r in run if r.name in folders]
        where = "every scenario" if len(own) == len(run) else ", ".join(own) or "directly under results/"
        rows.append((names[name].in_paper, names[name].title, file, rule, where))
    table = pd.DataFrame(rows, columns=["In Gola and Tang", "Exhibit", "File", "Rule", "Folder"])
    return table.sort_values(["In Gola and Tang", "File"], key=lambda column: column.replace("", "~"))


def _costs(receipts: Sequence[Receipt], summaries: Mapping[str, str]) -> pd.DataFrame:
    table = pd.DataFrame(receipts).groupby("rule").agg(Jobs=("rule", "size"), Seconds=("cpu_seconds", "sum"))
    rules = pd.Series(summaries, name="What it does").rename_axis("Rule")
    return pd.concat([rules, table.round(1)], axis=1, join="inner").rename_axis("Rule").reset_index()


def _scenarios(run: Sequence[Scenario]) -> pd.DataFrame:
    rows = []
    for r, title in zip(run, titles(run).values(), strict=True):
        s = r.settings
        starts = s.estimation.starts if s.estimation.free else 0
        draws = s.inference.bootstrap.draws if s.has_bootstrap else 0
        rows.append((r.name, title, country_of(r), s.seed, s.simulation.periods, starts, draws))
    return pd.DataFrame(rows, columns=["Folder", "Scenario", "Country", "Seed", "Periods", "Starts", "Draws"])


def replication_readme(
    run: Sequence[Scenario],
    sources: list[Source],
    receipts: Sequence[Receipt],
    rules: Mapping[str, str],
    code: str,
    deposit: Deposit | None = None,
) -> str:
    """`receipts` are those of the jobs behind the results, `rules` say what each rule does, `code` is a checksum."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sortcycle.reporting.documents"), undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters.update(table=_markdown, text=_text)
    targets = pd.concat(r["targets"].assign(scenario=r.name) for r in run)
    targets = targets.groupby(["moment", "source"], sort=False)["scenario"].agg(", ".join).reset_index()
    exhibits = _exhibits(receipts, run)
    outputs = [Path(path) for receipt in receipts for path in receipt["outputs"]]
    return environment.get_template("README.md.j2").render(
        blank=blank,
        deposit=deposit,
        citation=paper.CITATION,
        countries=listed(dict.fromkeys(map(country_of, run))),
        scenarios=_scenarios(run),
        files=[_file(group, deposit) for group in by_file(sources)],
        targets=targets.set_axis(["Target", "Source", "Scenarios"], axis=1),
        fred_notice=fred_notice(sources),
        versions=software_versions(),
        code=code,
        machine=f"{platform.system()} on {platform.machine()} with {os.cpu_count()} processors",
        costs=_costs(receipts, rules),
        peak=max(receipt["peak_mb"] for receipt in receipts),
        megabytes=sum(path.stat().st_size for path in outputs if path.exists()) / 1e6,
        exhibits=exhibits,
        in_paper=exhibits.loc[exhibits["In Gola and Tang"] != "", ["In Gola and Tang", "Exhibit", "File"]],
    )
