"""The standard table of a business cycle, and what recessions cost."""

from itertools import product

import pandas as pd

from sortcycle.config.variables import VARIABLES
from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.scenario import Scenario

COMPARISONS = {
    "permanent_boom": "A permanent boom, starting today",
    "permanent_boom_long_run": "A permanent boom, once capital has adjusted",
    "constant_consumption": "Constant consumption at its mean",
    "other_shocks": "Constant consumption, if only the other shocks existed",
}
PERCENTILES = [10, 50, 90, 99]


def business_cycle(r: Scenario) -> Table:
    table = r["business_cycle"]
    facts, labels = table.attrs, table["variable"].map(lambda name: VARIABLES[name].label)
    if facts["wage_measure"] == "std":
        labels = labels.mask(table["variable"] == "wage_inequality", "Std of log wages")

    def panel(a: str, b: str) -> pd.DataFrame:
        columns = product({"a": a, "b": b}.items(), ("Model", "Data"))
        numbers = {f"{side} ({mark})": table[f"{side.lower()}_{statistic}"] for (mark, statistic), side in columns}
        return pd.DataFrame({"Variable": labels} | numbers)

    panels = {
        "Panel A: Standard deviation, (a) itself and (b) over that of GDP": panel("std", "relative_std"),
        "Panel B: Correlation with (a) its own last year and (b) GDP": panel("autocorrelation", "gdp_correlation"),
    }
    spans = [f"{years} ({'; '.join(names)})" for years, names in labels.groupby(table["years"], sort=False) if years]
    notes = [
        f"Years of data: {', '.join(spans) or 'none'}. Comparisons with GDP use the years that it shares.",
        f"Detrending: {facts['filter']}.",
        "The model's series are not filtered." * (not facts["model_filtered"]),
        f"Simulated years: {facts['periods']:,}.",
        "The model's GDP, TFP and labor share are measured on income." * (facts["output_measure"] == "income"),
        f"In logs: {', '.join(labels[table['unit'] != 'level'])}.",
        "But the model's investment can be negative, and is its level over its mean."
        * ("level over mean" in set(table["unit"])),
    ]
    return Table(TABLES["business_cycle"], panels, " ".join(filter(None, notes)))


def welfare(r: Scenario) -> Table:
    costs, wages = r["welfare"], r["wage_percentiles"].set_index("percentile")
    against = pd.DataFrame({"Compared with": costs["comparison"].map(COMPARISONS), "Cost, percent": costs["cost"]})
    boom, recession = wages.loc[90, ["boom_over_p10", "recession_over_p10"]]
    rows = [(f"{n}th percentile", *wages.loc[n, ["boom", "recession", "fall"]]) for n in PERCENTILES]
    rows.append(("90/10 ratio", boom, recession, 100 * (1 - recession / boom)))
    by_percentile = pd.DataFrame(rows, columns=["Wage", "Boom", "Recession", "Fall, percent"])
    notes = [
        "A cost is the rise in consumption, at every date, that would make the household as well off as in the",
        f"alternative. Risk aversion is {r.parameters['risk_aversion']:g}.",
        "Constant consumption removes every shock.",
        "Wages are at K = 1, averaged over any other shocks; at any other capital they fall by the same percentage."
        if wages["recession"].count()
        else "This scenario has no recessions. Wages are at K = 1, averaged over its shocks.",
        *r.notes("welfare"),
    ]
    panels = {"Panel A: Welfare cost, in percent of consumption": against, "Panel B: Wages": by_percentile}
    return Table(TABLES["welfare"], panels, " ".join(notes))
