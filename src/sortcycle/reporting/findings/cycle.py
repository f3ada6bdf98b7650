"""Findings on the business cycle: what the model misses, which years it dates, and who pays."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.config.variables import VARIABLES
from sortcycle.data.sample import year_ranges
from sortcycle.reporting.findings.finding import (
    Finding,
    Link,
    Picture,
    Run,
    assumptions,
    at_edge,
    estimated,
    named,
    sentences,
    short,
    with_recessions,
)
from sortcycle.reporting.labels import ABSENT, Figures
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import listed, numbers
from sortcycle.steps.scenario import Scenario

CORRELATION_GAP, RATIO = 0.2, 2  # a miss is large beyond these


def is_large_miss(data: float, model: float, correlation: bool) -> bool:
    """A correlation with a variable that the model holds constant counts as zero."""
    if correlation:
        return bool(abs(np.nan_to_num(model) - data) > CORRELATION_GAP)
    return bool(max(abs(model), abs(data)) > RATIO * min(abs(model), abs(data)))


def _compared(r: Scenario) -> pd.DataFrame:
    """By label: every moment, targeted or not, that has a value in the data."""
    s, cycle = r.settings, r["business_cycle"].set_index("variable")
    rows = [
        (s.moment_label(row.moment), row.data, row.model, "correlation" in s.moments[row.moment].statistic)
        for table in (r["fit"], r["untargeted"])
        for row in table.itertuples()
    ]
    for name in ("consumption", "investment"):
        label = f"Std of {VARIABLES[name].label.lower()} over GDP's"
        rows.append((label, cycle["data_relative_std"][name], cycle["model_relative_std"][name], False))
    table = pd.DataFrame(rows, columns=["label", "data", "model", "correlation"]).dropna(subset="data")
    table["miss"] = [is_large_miss(*row) for row in table[["data", "model", "correlation"]].itertuples(index=False)]
    return table.drop_duplicates("label").set_index("label")


def _figure(value: float, correlation: bool) -> str:
    return ABSENT if np.isnan(value) else f"{value:z.2f}".replace("-", "−") if correlation else short(value)


def _miss_table(compared: dict[str, pd.DataFrame]) -> Table:
    lines = []
    for label in dict.fromkeys(label for table in compared.values() for label in table.index[table["miss"]]):
        rows = [table.loc[label] if label in table.index else None for table in compared.values()]
        observed = {_figure(row["data"], row["correlation"]) for row in rows if row is not None}
        cells = [
            ABSENT
            if row is None
            else "†" * bool(row["miss"])
            + _figure(row["model"], row["correlation"])
            + f" [{_figure(row['data'], row['correlation'])}]" * (len(observed) > 1)
            for row in rows
        ]
        lines.append([label, *map(Figures, ["in brackets" if len(observed) > 1 else observed.pop(), *cells])])
    note = f"† Off by a factor of more than {RATIO}, or for a correlation by more than {CORRELATION_GAP}."
    return Table("Large misses", {"": pd.DataFrame(lines, columns=["Moment", "Data", *compared], dtype=object)}, note)


def misses(run: Run) -> Iterator[Finding]:
    if not (judged := estimated(run) or [r for r in run if not at_edge(r)]):
        return
    compared = {numbers(run)[r.name]: _compared(r) for r in judged}
    counts = [f"{table['miss'].sum()} of {len(table)} in {number}" for number, table in compared.items()]
    missing = sum(table["miss"].any() for table in compared.values())
    negative = [r for r in run if any("Investment is negative" in text for text in r.notes("accuracy", "simulation"))]
    shares = [(r, r.by_phase()["labor_share"]) for r in with_recessions(run)[:1]]
    subject = "Every scenario" if missing == len(judged) else "Some scenario" if missing else "No scenario"
    yield Finding(
        f"{subject.replace('scenario', 'estimated scenario') if estimated(run) else subject} misses "
        f"{'some moments of' if missing else 'a moment of'} the data by far.",
        sentences(
            f"Large misses: {listed(counts)}.",
            *(
                f"In {named(run, r)} the labor share goes from {own['boom']:.2f} to {own['recession']:.2f} in "
                "a recession."
                for r, own in shares
            ),
            f"Investment turns negative in {named(run, *negative)}." * bool(negative),
        ),
        "The data's own moments are noisy. Consumption and investment follow household income, which in the model is "
        "not output unless the wedges are rebated.",
        _miss_table(compared) if missing else Link("scenarios", "The fit of every scenario"),
    )


def history(run: Run) -> Iterator[Finding]:
    dated = [r for r in with_recessions(estimated(run)) if len(r["dating"])]
    if not dated:
        return
    facts, first = {r: r["dating"].attrs for r in dated}, dated[0]
    tested = [r for r in dated if facts[r]["verdict"] != "untested"]
    finding = [r for r in tested if facts[r]["verdict"] == "finds"]
    if not tested:
        headline = "There are no official recessions with which to compare the model's dating."
    elif finding:
        headline = f"The model finds the official recessions in {named(run, *finding)}{' only' * (finding != tested)}."
    else:
        headline = "The model misses the official recessions."
    alike: dict[str, list[Scenario]] = {}
    for r, own in facts.items():
        hits = f", {len(own['hits'])} of the {len(own['official'])} official years" * bool(own["official"])
        alike.setdefault(f"{year_ranges(own['dated']) or 'no year'} as a recession{hits}", []).append(r)
    observed = listed(
        VARIABLES[name].label.replace("Labor", "the labor").replace("Variance", "the variance")
        for name in facts[first]["observed"]
    )
    yield Finding(
        headline,
        sentences(*(f"In {named(run, *own)} it dates {text}." for text, own in alike.items())),
        f"The dating reads {observed} at the estimated parameters, and takes a recession to be a year of high z.",
        Picture(first.name, "dating"),
    )


def _cost(percent: float) -> str:
    return short(float(f"{percent:.2g}"))


def who_pays(run: Run) -> Iterator[Finding]:
    priced = [r for r in with_recessions(run) if len(r["welfare"])]
    if not priced:
        return
    priced = [r for r in priced if r.settings.estimation.free] or priced
    costs, first = {r: r["welfare"].set_index("comparison")["cost"] for r in priced}, priced[0]
    low, high = (_cost(pick(own["permanent_boom"] for own in costs.values())) for pick in (min, max))
    wages = first["wage_percentiles"].set_index("percentile")
    bottom, top = wages["fall"][[10, 90]]
    yield Finding(
        f"Against a permanent boom, recessions cost {low if low == high else f'{low} to {high}'}% of consumption.",
        f"In {named(run, first)} the cost is {_cost(costs[first]['permanent_boom'])}%, or "
        f"{_cost(costs[first]['constant_consumption'])}% against constant consumption. There the wage "
        f"{'falls' if top > 0 else 'rises'} by {abs(top):.1f}% at the 90th percentile, and "
        f"{'falls' if bottom > 0 else 'rises'} by {abs(bottom):.1f}% at the 10th.",
        f"Those figures rest on {assumptions(first)}, on risk aversion of "
        f"{short(first.parameters['risk_aversion'])}, and "
        "on a household that pools all wages and "
        f"{'gets the wedges back' if first.settings.household.rebate_wedges else 'bears the wedges'}.",
        Picture(first.name, "wage_percentiles"),
    )
