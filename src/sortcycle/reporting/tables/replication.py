"""Every number that the paper prints, beside the run's."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle import paper
from sortcycle.reporting.labels import OUTCOMES
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.scenario import Scenario

Row = tuple[str, str, str, float, float, str]  # quantity, section, label, paper, ours, how ours arose


def _parameters(r: Scenario) -> Iterator[Row]:
    for section, printed in (("Table 1", paper.TABLE_1), ("Table 2, parameters", paper.TABLE_2_PARAMETERS)):
        for name, value in printed.items():
            basis = "estimated" if name in r.settings.estimation.free else "set"
            yield name, section, name, value, r.parameters.get(name, np.nan), basis


def _moments(r: Scenario) -> Iterator[Row]:
    """A moment that a scenario does not target has no value of ours."""
    fit = r["fit"].set_index("moment").reindex(list(paper.TABLE_2_MOMENTS))
    for name, (value, _) in paper.TABLE_2_MOMENTS.items():
        basis = "computed" if name in r.settings.computed_targets else "set"
        yield f"{name}_data", "Table 2, data", r.settings.moment_label(name), value, fit["data"][name], basis
    for name, (_, value) in paper.TABLE_2_MOMENTS.items():
        yield f"{name}_model", "Table 2, model", r.settings.moment_label(name), value, fit["model"][name], "computed"


def _text(r: Scenario) -> Iterator[Row]:
    phases, section = r.by_phase().reindex(["boom", "recession"]), "Section 4.3"
    for name, values in paper.DISPERSIONS.items():
        for phase, value in zip(phases.index, values, strict=True):
            yield f"{name}_{phase}", section, f"{OUTCOMES[name]}, {phase}", value, phases[name][phase], "computed"
    impact = r["irf"].query("shock == 'z' and variable == 'log_output' and horizon == 0")["response"].mean()
    label = "Log GDP on impact (printed as a bound)"
    yield "log_gdp_on_impact", section, label, paper.GDP_ON_IMPACT, impact, "computed"
    periods, burn_in = r.settings.simulation.periods, r.settings.simulation.burn_in
    yield "periods_simulated", section, "Periods simulated", paper.PERIODS_SIMULATED, periods, "set"
    yield "periods_used", section, "Periods used", paper.PERIODS_USED, periods - burn_in, "set"


def replication(run: list[Scenario]) -> pd.DataFrame:
    """`basis` says whether ours was set in the configuration, estimated or computed."""
    rows = [(r.name, *row) for r in run for part in (_parameters, _moments, _text) for row in part(r)]
    table = pd.DataFrame(rows, columns=["scenario", "quantity", "section", "label", "paper", "ours", "basis"])
    table["difference"] = table["ours"] - table["paper"]
    return table[["quantity", "scenario", "paper", "ours", "difference", "basis", "section", "label"]]


def replication_table(numbers: pd.DataFrame) -> Table:
    """A column for each scenario."""
    as_printed = ((numbers["basis"] == "set") & (numbers["difference"] == 0)).groupby(numbers["quantity"]).all()
    rows = numbers.drop_duplicates("quantity").set_index("quantity")
    ours = numbers.pivot(index="quantity", columns="scenario", values="ours")[numbers["scenario"].unique()]
    described = rows[["section", "label", "paper"]].set_axis(["Where", "Quantity", "As printed"], axis=1)
    frame = pd.concat([described, ours.loc[rows.index].rename(columns="Ours: {}".format)], axis=1)
    note = (
        f"{as_printed.sum()} of these {len(rows)} numbers are inputs that every scenario sets as printed. "
        f"The paper says that GDP falls by more than {-100 * paper.GDP_ON_IMPACT:g} percent."
    )
    return Table("The paper's numbers beside ours", {"": frame.reset_index(drop=True)}, note)
