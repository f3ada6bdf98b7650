"""The standard table of a business cycle, and what recessions cost."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.labels import interval
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

COMPARISONS = {
    "permanent_boom": "A permanent boom, starting today",
    "permanent_boom_long_run": "A permanent boom, once capital has adjusted",
    "constant_z": "z held at its median, starting today",
    "constant_consumption": "Constant consumption at its mean",
    "other_shocks": "Constant consumption, if only the other shocks existed",
}
WITH_GROWTH = {
    "constant_consumption": "Consumption on its expected path",
    "other_shocks": "Consumption on its expected path, in a permanent boom",
}
PAIRS = {
    "Panel A: Standard deviation, (a) itself and (b) over that of GDP": ("std", "relative_std"),
    "Panel B: Correlation with (a) its own last year and (b) GDP": ("autocorrelation", "gdp_correlation"),
}
STATISTICS = {
    "std": "Panel A: Standard deviation",
    "relative_std": "Panel B: Standard deviation over that of GDP",
    "autocorrelation": "Panel C: Correlation with its own last year",
    "gdp_correlation": "Panel D: Correlation with GDP",
}
METHODS = {"block": "the block bootstrap", "model": "the bootstrap by inversion", "posterior": "the posterior"}
NO_SPREAD = 1e-9
PERCENTILES = [10, 50, 90, 99]


def phases_note(r: Scenario) -> str:
    """What boom and recession mean, where z has no two states to name."""
    shocks = r.settings.shocks
    text = "Log z is one long-run standard deviation below its mean in a boom, and one above in a recession."
    return text if shocks.z_process == "continuous" and "z" in shocks.active else ""


def source_of_intervals(facts: Mapping[str, Any]) -> str:
    """For the middle of a sentence. `facts` are the attrs of a table with intervals."""
    return f"{facts['draws']:,} draws of {METHODS[facts.get('method', 'block')]}"


def _has_intervals(table: pd.DataFrame) -> bool:
    """No table that release 1.1 stored has their columns."""
    return bool(table.filter(like="lower").count().any())


def _intervals(table: pd.DataFrame, prefix: str = "") -> dict[str, pd.Series]:
    """A column by its heading. A number that no free parameter moves gets a dash: a point is no interval."""
    lower, upper = table[f"{prefix}lower"], table[f"{prefix}upper"]
    cells = pd.Series(list(map(interval, lower.where(upper - lower > NO_SPREAD), upper)), dtype=object)
    return {f"{100 * table.attrs['level']:g}% interval": cells}


def _two_statistics(table: pd.DataFrame, labels: pd.Series, pair: tuple[str, str], with_ends: bool) -> pd.DataFrame:
    marked = list(zip(("(a)", "(b)"), pair, strict=True))
    columns = {f"{side} {mark}": f"{side.lower()}_{name}" for mark, name in marked for side in ("Model", "Data")}
    if with_ends:
        columns |= {
            f"Model {mark}, {end}": f"model_{name}_{end}" for mark, name in marked for end in ("lower", "upper")
        }
    return pd.DataFrame({"Variable": labels} | {heading: table[column] for heading, column in columns.items()})


def _stacked(panels: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(panels, names=["Panel"]).reset_index("Panel")


def business_cycle(r: Scenario) -> Table:
    table = r["business_cycle"]
    facts, labels = table.attrs, table["variable"].map(lambda name: r.settings.variable(name).label)
    if facts["wage_measure"] == "std":
        labels = labels.mask(table["variable"] == "wage_inequality", "Std of log wages")
    uncertain = _has_intervals(table)
    panels = {heading: _two_statistics(table, labels, pair, uncertain) for heading, pair in PAIRS.items()}
    numbers = _stacked(panels)
    if uncertain:  # two statistics with their intervals would not fit a page's width
        panels = {
            heading: pd.DataFrame({"Variable": labels, "Model": table[f"model_{statistic}"]})
            .assign(**_intervals(table, f"model_{statistic}_"))
            .assign(Data=table[f"data_{statistic}"])
            for statistic, heading in STATISTICS.items()
        }
    spans = [f"{years} ({'; '.join(names)})" for years, names in labels.groupby(table["years"], sort=False) if years]
    note = sentences(
        f"Data: {', '.join(years for years in table['years'].unique() if years) or 'none'}; {facts['filter']}.",
        "The model's series are not filtered." if not facts["model_filtered"] else "",
        f"In logs: {', '.join(labels[table['unit'] == 'log'])}.",
        "The model's investment is its level over its mean." if "level over mean" in set(table["unit"]) else "",
        "The model's GDP, TFP and labor share are measured on income." if facts["output_measure"] == "income" else "",
        f"Intervals are from {source_of_intervals(facts)}, on one simulated path." if uncertain else "",
    )
    details = sentences(
        f"Years of data: {', '.join(spans) or 'none'}. Comparisons with GDP use the years that it shares.",
        f"Simulated years: {facts['periods']:,}.",
        "The intervals reflect the free parameters alone, and leave out the noise of that path." if uncertain else "",
        *map(str, r.notes("business_cycle", level="note")),
    )
    return Table(TABLES["business_cycle"].title, panels, note, numbers, details=details)


def _sources_of_cost(r: Scenario) -> str:
    """Why recessions cost what they do. It depends on the parameters, so it is computed and never assumed."""
    logs = np.log1p(r["welfare"].set_index("comparison")["cost"] / 100) * 100
    if "permanent_boom_long_run" not in logs:
        return ""
    total, risk = logs["permanent_boom_long_run"], logs["constant_consumption"] - logs.get("other_shocks", 0)
    boom, recession = r.by_phase()["income_share"][["boom", "recession"]]
    return sentences(
        f"Once capital has adjusted, the cost is {total:z.2f} log points × 100: {total - risk:z.2f} through mean",
        f"consumption and {risk:z.2f} through its risk.",
        f"The household's income is {boom:.1%} of output in a boom and {recession:.1%} in a recession. The costs "
        "include that change, which nobody in the model pays or receives."
        if not r.settings.household.rebate_wedges
        else "",
    )


def welfare(r: Scenario) -> Table:
    costs, wages, grows = r["welfare"], r["wage_percentiles"].set_index("percentile"), r.settings.A_is_random_walk
    names = costs["comparison"].map(COMPARISONS | (WITH_GROWTH if grows else {}))
    against = pd.DataFrame({"Compared with": names, "Cost, percent": costs["cost"]})
    boom, recession = wages.loc[90, ["boom_over_p10", "recession_over_p10"]]
    rows = [(f"{n}th percentile", *wages.loc[n, ["boom", "recession", "fall"]]) for n in PERCENTILES]
    rows.append(("90/10 ratio", boom, recession, 100 * (1 - recession / boom)))
    by_percentile = pd.DataFrame(rows, columns=["Wage", "Boom", "Recession", "Fall, percent"])
    panels = {"Panel A: Welfare cost, in percent of consumption": against, "Panel B: Wages": by_percentile}
    numbers = _stacked(panels)
    if uncertain := _has_intervals(costs):
        panels[next(iter(panels))] = against.assign(**_intervals(costs))
        numbers = numbers.reset_index(drop=True).join(costs[["lower", "upper"]].add_prefix("Cost, "))
    note = sentences(
        f"Risk aversion is {r.parameters['risk_aversion']:g}. Wages are at {'A = K' if grows else 'K'} = 1.",
        phases_note(r),
        f"Intervals are from {source_of_intervals(costs.attrs)}." if uncertain else "",
    )
    details = sentences(
        "A cost is the rise in consumption, at every date, that would make the household as well off as in the",
        f"alternative. {'Consumption on its expected path' if grows else 'Constant consumption'} removes every shock.",
        "Wages are averaged over any other shocks; at any other capital they fall by the same percentage."
        if wages["recession"].count()
        else "This scenario has no recessions, and wages are averaged over its shocks.",
        _sources_of_cost(r),
        *map(str, r.notes("welfare") if costs.empty else ()),
    )
    return Table(TABLES["welfare"].title, panels, note, numbers, details=details)
