"""The cross-section of firms, and the facts about firms that the paper cites."""

import pandas as pd

from sortcycle.model.cross_section import BY_WAGE_BILL
from sortcycle.model.facts import Fact, cited_facts
from sortcycle.notes.economy import claim
from sortcycle.reporting.tables.cycle import phases_note
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

TITLE = "The cross-section of firms"
STATISTICS = {
    "labor_wedge_elasticity": "Elasticity of the labor wedge to TFPQ",
    "capital_wedge_elasticity": "Elasticity of the capital wedge to TFPQ",
    "tfpr_tfpq_slope": "Slope of log TFPR on log TFPQ",
    "labor_tfpq_slope": "Slope of log labor on log TFPQ",
    "tfpq_iqr": "Interquartile range of log TFPQ",
    "var_log_tfpq": "Variance of log TFPQ",
    "var_log_tfpr": "Variance of log TFPR",
    "labor_top10_types": "Share of labor in the best 10% of firms",
    "labor_pareto_index": "Pareto index of labor",
    "tfp_gain": "Gain in log TFP from removing every wedge",
    "revenue_pareto_index": "Pareto index of revenue",
    "labor_share_revenue_slope": "Slope of log labor share on log revenue",
}


def _verdict(fact: Fact) -> str:
    if not fact.fails_in:
        return "yes"
    holds_in = [phase for phase in fact.values if phase not in fact.fails_in]
    return f"in a {holds_in[0]} only" if holds_in else "no"


def cross_section_table(r: Scenario) -> Table:
    table = r["cross_section"]
    values = table.attrs["by_phase"]

    def panel(suffix: str) -> pd.DataFrame:
        rows = {label: values[name + suffix] for name, label in STATISTICS.items() if name + suffix in values}
        return pd.DataFrame(rows).T.rename(columns=str.capitalize).reset_index(names="Statistic")

    facts = [(claim(fact), _verdict(fact)) for fact in cited_facts(values)]
    panels = {
        "Panel A: Labor measured by the number of workers": panel(""),
        "Panel B: Labor measured by the wage bill": panel(BY_WAGE_BILL),
        "Panel C: Facts that the paper cites": pd.DataFrame(facts, columns=["Fact", "In the model"]),
    }
    averaged = ", averaged over the other shocks" if r.settings.shocks.active != ["z"] else ""
    note = f"Exact values{averaged}. Each firm counts once. TFPQ and TFPR are physical and revenue productivity."
    details = (
        "In Panel A's gain workers sort anew, while Panel B's holds measured TFPQ fixed. An unbounded gain means "
        "that output would be infinite, and an unbounded Pareto index that there is no Pareto tail."
    )
    return Table(TITLE, panels, sentences(note, phases_note(r)), table, details=details)
