"""The paper's printed numbers beside the run's, with their verdicts."""

from collections.abc import Sequence

import pandas as pd

from sortcycle import paper
from sortcycle.estimation.inference.allowances import PATH_LEVEL
from sortcycle.notes import gravest_first
from sortcycle.reporting.exhibits import RUN_TABLES
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.symbols import as_plain, scenario_mark
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import titles
from sortcycle.reporting.wording import facts, tags
from sortcycle.steps.replication import REPRODUCED, WITHIN_SPREAD, replicates_paper
from sortcycle.steps.scenario import Scenario

MOST_PANELS = 3


def printed_results(r: Scenario) -> pd.DataFrame:
    """What the paper prints as coming out of its model."""
    rows = r["replication"]
    return rows[(rows["basis"] == "computed") & (rows["section"] != "Table 2, data")]


def graded(run: Sequence[Scenario]) -> list[Scenario]:
    """Those that replicate the paper. Results of release 1.1 hold verdicts for others too, which are not shown."""
    return [r for r in run if replicates_paper(r)]


def at_printed_calibration(run: Sequence[Scenario]) -> list[Scenario]:
    """The scenarios that evaluate the paper's own exercise, with Table 2's parameters as printed."""
    return [r for r in graded(run) if not r.settings.estimation.free]


def count_of(r: Scenario, verdict: str = REPRODUCED) -> int:
    """Of the paper's printed results. With the default, it is the one count that every document gives."""
    return int((printed_results(r)["verdict"] == verdict).sum())


def every_scenario(run: Sequence[Scenario]) -> pd.DataFrame:
    """Their tables `replication`, one beneath the other, with each one's caveats in its rows."""
    table = pd.concat([r["replication"] for r in run], ignore_index=True)
    return table.assign(caveats=table["scenario"].map({r.name: tags(caveats_of(r, "replication")) for r in run}))


def _every_number(run: Sequence[Scenario]) -> pd.DataFrame:
    described = run[0]["replication"][["section", "label", "paper"]].set_axis(
        ["Where", "Quantity", "As printed"], axis=1
    )
    ours = {f"Ours: {r.name}": r["replication"]["ours"] for r in run}
    verdicts = {f"Verdict: {r.name}": r["replication"]["verdict"] for r in run}
    caveats = {f"Caveats: {r.name}": as_plain(facts(own)) for r in run if (own := caveats_of(r, "replication"))}
    return described.assign(**ours, **verdicts, **caveats)


def _panel(r: Scenario) -> pd.DataFrame:
    columns = {"label": "Quantity", "paper": "Printed", "ours": "Ours", "verdict": "Verdict"}
    return printed_results(r)[list(columns)].rename(columns=columns).replace(WITHIN_SPREAD, "within spread")


def replication_table(run: Sequence[Scenario]) -> Table:
    """Readers see the paper's results under its own calibration. The CSV has every number and every scenario."""
    if not (shown := at_printed_calibration(run)[:MOST_PANELS] or graded(run)[:1]):
        note = "No scenario of this run replicates the paper, so none is graded against it."
        return Table(
            RUN_TABLES["replication"].title, {"": _panel(run[0])[["Quantity", "Printed"]]}, note, _every_number(run)
        )
    panels = {f"{scenario_mark(r.name)}: {titles(run)[r.name]}": _panel(r) for r in shown}
    note = (
        f"Reproduced: equal, allowing for rounding. Within spread: inside the range of {PATH_LEVEL:.0%} of simulated "
        f"paths of {paper.PERIODS_USED:,} years. The paper says that GDP falls by more than "
        f"{-100 * paper.GDP_ON_IMPACT:g}%, which we read as less than {1 - 100 * paper.GDP_ON_IMPACT:g}%."
    )
    caveats = tuple(gravest_first(c for r in shown if r.settings.estimation.free for c in caveats_of(r, "fit")))
    return Table(RUN_TABLES["replication"].title, panels, note, _every_number(run), caveats=caveats)
