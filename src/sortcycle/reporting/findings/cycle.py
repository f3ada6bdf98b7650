"""Findings on the business cycle: what the model misses, which years it dates, and who pays."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.config.variables import VARIABLES
from sortcycle.data.sample import year_ranges
from sortcycle.notes import TRANSCRIBED
from sortcycle.reporting.findings.finding import (
    Finding,
    Picture,
    Scenarios,
    assumptions,
    estimated,
    named,
    not_failed,
    sentences,
    short,
    with_recessions,
)
from sortcycle.reporting.labels import ABSENT, Figures
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.symbols import scenario_mark, sym
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import listed
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.welfare import cost_of_recessions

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
        (s.moment_label(row.moment), row.data, row.model, s.moments[row.moment].is_correlation)
        for table in (r["fit"], r["untargeted"])
        for row in table.itertuples()
        if row.moment in s.moments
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
    lines, own_data = [], False
    for label in dict.fromkeys(label for table in compared.values() for label in table.index[table["miss"]]):
        rows = {name: table.loc[label] for name, table in compared.items() if label in table.index}
        observed = {name: _figure(row["data"], row["correlation"]) for name, row in rows.items()}
        first = next(iter(observed.values()))
        own_data |= len(set(observed.values())) > 1
        cells = {
            name: f"{'†' if row['miss'] else ''}{_figure(row['model'], row['correlation'])}"
            + (f" [{observed[name]}]" if observed[name] != first else "")
            for name, row in rows.items()
        }
        lines.append([label, Figures(first), *(Figures(cells.get(name, ABSENT)) for name in compared)])
    note = f"† Off by a factor of more than {RATIO}, or for a correlation by more than {CORRELATION_GAP}."
    if own_data:
        note += " Brackets hold a scenario's own data."
    columns = ["Moment", "Observed", *map(scenario_mark, compared)]
    return Table("Large misses", {"": pd.DataFrame(lines, columns=columns, dtype=object)}, note)


def misses(run: Scenarios) -> Iterator[Finding]:
    if not (judged := estimated(run) or not_failed(run)):
        return
    compared = {r.name: _compared(r) for r in judged}
    counts = {r: int(compared[r.name]["miss"].sum()) for r in judged}
    fewest, kind = min(counts.values()), "estimated scenario" if estimated(run) else "scenario"
    if fewest:
        subject = f"Every {kind} misses at least" if len(judged) > 1 else f"The {kind} misses"
        headline = f"{subject} {fewest} of the data's moments by far."
    elif any(counts.values()):
        good = named(run, *(r for r in judged if not counts[r]))
        headline = f"Only in {good} does the model miss no moment of the data by far."
    else:
        headline = f"No {kind} misses a moment of the data by far."
    tallies = (f"{count} of {len(compared[r.name])} in {scenario_mark(r.name)}" for r, count in counts.items())
    negative = [
        r for r in judged if any(note.code == "negative_investment" for note in r.notes("accuracy", "simulation"))
    ]
    shares = [(r, r.by_phase()["labor_share"]) for r in with_recessions(judged)[:1]]
    yield Finding(
        headline,
        sentences(
            f"Counting moments whether or not they were targeted, the large misses are {listed(tallies)}.",
            *(
                f"In {named(run, r)} the labor share goes from {own['boom']:.2f} to {own['recession']:.2f} in "
                "a recession."
                for r, own in shares
            ),
            f"Investment turns negative in {named(run, *negative)}." if negative else "",
        ),
        "The data's own moments are noisy. Consumption and investment follow household income, which in the model is "
        "not output unless the wedges are rebated.",
        _miss_table(compared) if any(counts.values()) else scenario_table(judged[0], "untargeted"),
        judged,
        [caveat for r in judged for caveat in caveats_of(r, "untargeted") if caveat.code == TRANSCRIBED],
    )


def dating(run: Scenarios) -> Iterator[Finding]:
    dated = [r for r in with_recessions(estimated(run)) if "dating" in r and len(r["dating"])]
    if not dated:
        return
    facts, first = {r: r["dating"].attrs for r in dated}, dated[0]
    tested = [r for r in dated if facts[r]["verdict"] != "untested"]
    finding = [r for r in tested if facts[r]["verdict"] == "finds"]
    if not tested:
        headline = f"The run has no official recessions for {country_of(first)} with which to test the model's dating."
    elif finding:
        only = " only" if finding != tested else ""
        headline = f"The model finds the official recessions in {named(run, *finding)}{only}."
    else:
        most, official = max((len(facts[r]["hits"]), len(facts[r]["official"])) for r in tested)
        found = f"at most {most}" if most else "none"
        headline = f"The model misses the official recessions: it dates {found} of their {official} years."
    alike: dict[str, list[Scenario]] = {}
    for r, own in facts.items():
        hits = f", {len(own['hits'])} of the {len(own['official'])} official years" if own["official"] else ""
        alike.setdefault(f"{year_ranges(own['dated']) or 'no year'} as a recession{hits}", []).append(r)
    observed = listed(
        first.settings.variable(name).label.replace("Labor", "the labor").replace("Variance", "the variance")
        for name in facts[first]["observed"]
    )
    yield Finding(
        headline,
        sentences(*(f"In {named(run, *own)} it dates {text}." for text, own in alike.items())),
        f"The dating reads {observed} at the estimates, and takes a recession to be a year of high {sym('z')}.",
        Picture(first.name, "dating"),
        dated,
    )


def _cost(percent: float) -> str:
    return short(float(f"{percent:.2g}"))


def _priced(run: Scenarios) -> list[Scenario]:
    priced = [r for r in with_recessions(run) if len(r["welfare"])]
    return estimated(priced) or priced


def cost(run: Scenarios) -> Iterator[Finding]:
    if not (priced := _priced(run)):
        return
    costs, first = {r: r["welfare"].set_index("comparison")["cost"] for r in priced}, priced[0]
    low, high = (_cost(pick(own["permanent_boom"] for own in costs.values())) for pick in (min, max))
    amount = f"{low}% of consumption" if low == high else f"{low}% to {high}% of consumption, depending on the scenario"
    each = (f"{_cost(own['permanent_boom'])}% in {scenario_mark(r.name)}" for r, own in costs.items())
    rebated = first.settings.household.rebate_wedges
    other, budget = cost_of_recessions(first, not rebated), "bears the wedges" if rebated else "gets the wedges back"
    where = f" in {scenario_mark(first.name)}" if len(costs) > 1 else ""
    yield Finding(
        sentences(
            f"Against a permanent boom, the model's recessions cost {amount}.",
            f"If the household {budget}, the cost{where} is {_cost(other)}%." if np.isfinite(other) else "",
        ),
        sentences(
            f"The cost is {listed(each)}." if len(costs) > 1 else "",
            f"The table is that of {named(run, first)}. Against constant consumption, the usual measure of what "
            f"fluctuations cost, its cost is {_cost(costs[first]['constant_consumption'])}%.",
        ),
        f"The table rests on {assumptions(first)}, on risk aversion of {short(first.parameters['risk_aversion'])}, and "
        "on a household that pools all wages and "
        f"{'gets the wedges back' if first.settings.household.rebate_wedges else 'bears the wedges'}.",
        _welfare_costs(first),
        priced,
    )


def _welfare_costs(r: Scenario) -> Table:
    """Its first panel: the wages of the second have a finding of their own."""
    table = scenario_table(r, "welfare")
    return replace(
        table, title="What recessions cost", panels={"": next(iter(table.panels.values()))}, footnote="", details=""
    )


def who_pays(run: Scenarios) -> Iterator[Finding]:
    if not (priced := _priced(run)):
        return
    wages = priced[0]["wage_percentiles"].set_index("percentile")
    bottom, top = (f"{'falls' if fall > 0 else 'rises'} by {abs(fall):.1f}%" for fall in wages["fall"][[10, 90]])
    boom, recession = wages.loc[90, ["boom_over_p10", "recession_over_p10"]]
    yield Finding(
        f"In the model's recessions the wage {top} at the 90th percentile, and {bottom} at the 10th.",
        f"That is {named(run, priced[0])} ({country_of(priced[0])}). The ratio of the two wages goes from "
        f"{boom:.2f} to {recession:.2f}.",
        f"The figures hold capital fixed, and rest on {assumptions(priced[0])}.",
        Picture(priced[0].name, "wage_percentiles"),
        priced[:1],
    )
