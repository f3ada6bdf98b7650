"""The paper's printed numbers beside the run's, with their verdicts."""

from collections.abc import Sequence

import pandas as pd

from sortcycle import paper
from sortcycle.estimation.inference.allowances import PATH_LEVEL
from sortcycle.reporting.catalogue import RUN_TABLES
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import departures, key, numbers
from sortcycle.steps.replication import WITHIN_SPREAD
from sortcycle.steps.scenario import Scenario

MOST_COLUMNS = 3


def printed_results(r: Scenario) -> pd.DataFrame:
    """What the paper prints as coming out of its model."""
    rows = r["replication"]
    return rows[(rows["basis"] == "computed") & (rows["section"] != "Table 2, data")]


def at_printed_calibration(run: Sequence[Scenario]) -> list[Scenario]:
    """The scenarios that evaluate the paper's own exercise, with Table 2's parameters as printed."""
    evaluated = (r for r in run if not r.settings.estimation.free and r.settings.shocks.active == ["z"])
    return [r for r in evaluated if departures(r).keys() <= paper.TABLE_1.keys()]


def _every_number(run: Sequence[Scenario]) -> pd.DataFrame:
    described = run[0]["replication"][["section", "label", "paper"]].set_axis(
        ["Where", "Quantity", "As printed"], axis=1
    )
    ours = {f"Ours: {r.name}": r["replication"]["ours"] for r in run}
    return described.assign(**ours, **{f"Verdict: {r.name}": r["replication"]["verdict"] for r in run})


def replication_table(run: Sequence[Scenario], with_key: bool = True) -> Table:
    """Readers see the paper's results under its own calibration. The CSV has every number and every scenario."""
    shown = at_printed_calibration(run)[:MOST_COLUMNS] or run[:1]
    frame = printed_results(shown[0])[["label", "paper"]].set_axis(["Quantity", "Printed"], axis=1)
    for r in shown:
        number, rows = numbers(run)[r.name], printed_results(r)
        frame[f"Ours {number}"], frame[f"Verdict {number}"] = (
            rows["ours"],
            rows["verdict"].replace(WITHIN_SPREAD, "within spread"),
        )
    note = (
        "Reproduced: equal, allowing for the rounding of the printed parameters. Within spread: inside the range that "
        f"holds {PATH_LEVEL:.0%} of simulated paths of {paper.PERIODS_USED:,} years. The paper says that GDP falls by "
        f"more than {-100 * paper.GDP_ON_IMPACT:g} percent, which we read as less than "
        f"{1 - 100 * paper.GDP_ON_IMPACT:g}."
    )
    return Table(
        RUN_TABLES["replication"], {"": frame}, f"{key(run, shown)} {note}" if with_key else note, _every_number(run)
    )
