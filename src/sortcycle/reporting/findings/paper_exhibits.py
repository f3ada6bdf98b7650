"""The paper's six exhibits: what it prints, beside what we get at its parameters and at our estimates."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle import paper
from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.data.sample import year_ranges
from sortcycle.notes import Note
from sortcycle.reporting.exhibits import FIGURES, TABLES
from sortcycle.reporting.findings import printed
from sortcycle.reporting.findings.finding import Picture, Scenarios, estimated, sentences, short, with_recessions
from sortcycle.reporting.labels import ABSENT, Figures, cell
from sortcycle.reporting.reliability import caveats_of, failure, shown_parameters
from sortcycle.reporting.symbols import scenario_mark, sym
from sortcycle.reporting.tables.estimates import described
from sortcycle.reporting.tables.replication import at_printed_calibration, count_of
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of, departures
from sortcycle.reporting.wording import listed
from sortcycle.steps.replication import REPRODUCED, replicates_paper
from sortcycle.steps.scenario import Scenario

ITS, INFERRED, OURS, AS_SET = "its parameters", "the inferred values", "our estimates", "the values set"
Sides = Mapping[str, Scenario]  # by one of those four


class Replicated(NamedTuple):
    number: str  # in the paper
    title: str
    text: str  # what the paper prints, and how ours differs
    pictures: Mapping[str, Picture]  # by heading
    table: Table | None
    files: list[str]  # within results/
    caveats: Sequence[Note]


def _sides(run: Scenarios) -> Sides:
    """Of the estimates, one that repeats the paper's exercise is preferred, and then one with recessions."""
    tried = at_printed_calibration(run)
    exact = [r for r in tried if not departures(r)]
    better = [r for r in tried if departures(r) and count_of(r) > max(map(count_of, exact), default=0)]
    fitted = [*with_recessions(estimated(run)), *estimated(run), *(r for r in run if r.settings.estimation.free)]
    fitted.sort(key=lambda r: (bool(failure(r)), not replicates_paper(r)))
    found = {ITS: exact, INFERRED: sorted(better, key=count_of, reverse=True), OURS: fitted}
    return {side: own[0] for side, own in found.items() if own} or {AS_SET: run[0]}


def _drawn(sides: Sides) -> Sides:
    """Two pictures fit beside each other."""
    return {side: r for side, r in sides.items() if side != INFERRED or len(sides) < 3}


def _heading(side: str, r: Scenario) -> str:
    return f"At {side} ({scenario_mark(r.name)})"


def _beside(sides: Sides, section: str, heading: str) -> pd.DataFrame:
    """A part of the table `replication`, with a column for each side."""
    columns = {}
    for side, r in sides.items():
        rows = r["replication"].set_index("quantity").query("section == @section")
        ours = rows["ours"].mask(rows["basis"] == "estimated", rows.index.to_series().map(shown_parameters(r)))
        ticks = np.where(rows["verdict"] == REPRODUCED, "✓ ", "")
        columns[_heading(side, r)] = [
            Figures(ABSENT if pd.isna(value) else f"{tick}{cell(value)}")
            for tick, value in zip(ticks, ours, strict=True)
        ]
    labels = [described(name) if name == label else label for name, label in rows["label"].items()]
    frame = pd.DataFrame({heading: labels, "Printed": rows["paper"].to_numpy()})
    return frame.join(pd.DataFrame(columns, dtype=object))[~rows.index.str.startswith("periods")]


def _replicated(name: str, sides: Sides, text: str, table: Table | None = None) -> Replicated:
    exhibit, drawn = FIGURES.get(name) or TABLES[name], _drawn(sides) if name in FIGURES else {}
    file = f"figures/{name}.pdf" if name in FIGURES else f"tables/{name}.tex"
    return Replicated(
        exhibit.in_paper,
        exhibit.title,
        text,
        {_heading(side, r) if side else "": Picture(r.name, name) for side, r in drawn.items()},
        table,
        [f"{r.name}/{file}" for r in sides.values()],
        [caveat for side, r in sides.items() if side != ITS for caveat in caveats_of(r, *exhibit.shows)],
    )


def _figure_1(run: Scenarios, sides: Sides) -> Replicated:
    r = max([*reversed(list(sides.values())), *run], key=lambda r: len(r["wage_cycle"]) > 0)
    table = r["wage_cycle"]
    wages, gdp = (table[table["variable"] == name].set_index("year")["cycle"] for name in ("wage_inequality", "gdp"))
    text = "The paper plots the variance of US log wages from Song et al. (2019), and finds that it moves with GDP."
    if wages.empty:
        ours = f"We do not have the paper's series, and this run has none for {country_of(r)}."
    else:
        where = f"{year_ranges(wages.index)} ({country_name(table.attrs.get('country') or r.settings.data.country)})"
        together = wages.corr(gdp) if min(wages.count(), gdp.count()) > 2 else np.nan
        moves = f", and its cycle has a correlation of {short(round(together, 2))} with that of GDP"
        own = r["observations"].attrs["sources"]["wage_inequality"]["kind"] in ("file", "values")
        whose = "This run's series is the user's own, and" if own else "Our series is not the paper's. It"
        ours = f"{whose} covers {where}{moves if np.isfinite(together) else ''}."
    return _replicated("wage_inequality", {"": r}, sentences(text, ours, "No parameter enters this figure."))


def _by_phase(r: Scenario, variable: str) -> pd.Series:
    return r.by_phase()[variable].reindex(["boom", "recession"])


def _figure_2(sides: Sides) -> Replicated:
    rates = (f"{short(_by_phase(r, 'lambda_t')['boom'])} at {side}" for side, r in _drawn(sides).items())
    text = (
        "The paper shows how two curves cross at the rate of job types, λ, and prints no value for it. A lower λ means "
        f"more good jobs. In a boom, ours cross at {listed(rates)}. These levels rest on the arbitrary unit of types."
    )
    return _replicated("lambda_determination", sides, text)


def _figure_3(sides: Sides) -> Replicated:
    rates = {side: _by_phase(r, "lambda_t") for side, r in _drawn(sides).items()}
    moves = [
        f"{'falls' if own['boom'] < own['recession'] else 'goes'} from {short(own['recession'])} to "
        f"{short(own['boom'])} at {side}"
        for side, own in rates.items()
        if own.notna().all()
    ]
    text = f"The paper shows that the curve g shifts up when {sym('z')} falls, so that λ falls."
    return _replicated(
        "lambda_shift", sides, sentences(text, f"Ours {listed(moves)}." if moves else "This run has no recessions.")
    )


def _table_1(sides: Sides) -> Replicated:
    changed = [
        f"{scenario_mark(r.name)} has {listed(f'{sym(name)} = {value:.4g}' for name, value in own.items())}"
        for r in sides.values()
        if (own := {n: v for n, v in r.parameters.items() if v != paper.TABLE_1.get(n, v)})
    ]
    inferred = "We inferred those values from the paper's results, and the authors have not confirmed them."
    text = f"We use the printed values, except that {listed(changed)}." if changed else "We use the printed values."
    table = Table("", {"": _beside(sides, "Table 1", "Parameter")})
    return _replicated("table1", sides, sentences(text, inferred if INFERRED in sides else ""), table)


def _matches(sides: Sides, section: str) -> str:
    counts = []
    for side, r in sides.items():
        rows = r["replication"].query("section == @section and basis == 'computed'")
        if replicates_paper(r) and side != OURS:
            counts.append(f"{(rows['verdict'] == REPRODUCED).sum() or 'none'} at {side}")
    return f"Of the {len(rows)} printed results here, we reproduce {listed(counts)}." if counts else ""


def _own_exercise(r: Scenario) -> str:
    if replicates_paper(r):
        return ""
    return f"{scenario_mark(r.name)} ({country_of(r)}) is not the paper's exercise, so its numbers need not agree."


def _ticks(sides: Sides) -> str:
    graded = any(map(replicates_paper, sides.values()))
    return "A tick marks a result that equals the printed one, allowing for rounding." if graded else ""


def _table_2(sides: Sides) -> Replicated:
    moments, last = _beside(sides, "Table 2, model", "Moment"), list(sides.values())[-1]
    data = _beside({OURS: last}, "Table 2, data", "Moment")
    moments.insert(1, "Printed data", data["Printed"])
    if OURS in sides:
        moments["Our targets"] = data.iloc[:, -1]
    panels = {
        "Panel A: Calibrated parameters": _beside(sides, "Table 2, parameters", "Parameter"),
        "Panel B: Moments": moments.rename(columns={"Printed": "Printed model"}),
    }
    free = [name for name in paper.TABLE_2_PARAMETERS if name in last.settings.estimation.free]
    moved = ""
    if free:
        name = max(free, key=lambda name: abs(last.parameters[name] / paper.TABLE_2_PARAMETERS[name] - 1))
        values = f"{short(shown_parameters(last)[name])} against a printed {paper.TABLE_2_PARAMETERS[name]}"
        moved = f"Of our estimates, {sym(name)} differs most, at {values}."
    text = sentences(_matches(sides, "Table 2, model"), moved, _own_exercise(last))
    return _replicated("table2", sides, text, Table("", panels, _ticks(sides)))


def _figure_4(sides: Sides) -> Replicated:
    falls = [
        f"{'falls' if impact < 0 else 'rises'} by {abs(np.expm1(impact)):.1%} at {side}"
        + (" (after a shock of one standard deviation)" if r.settings.shocks.z_process == "continuous" else "")
        for side, r in sides.items()
        if np.isfinite(impact := r["replication"].set_index("quantity")["ours"]["log_gdp_on_impact"])
    ]
    text = sentences(
        f"In the paper, GDP falls by more than {-paper.GDP_ON_IMPACT:.0%} when a recession begins, wage inequality "
        "falls and productivity spreads out.",
        f"Our GDP {listed(falls)}." if falls else f"This run has no shock to {sym('z')}, and shows another.",
        "The table has the numbers that the paper prints beside this figure.",
        _matches(sides, "Section 4.3"),
    )
    return _replicated("irf", sides, text, Table("", {"": _beside(sides, "Section 4.3", "Quantity")}, _ticks(sides)))


def paper_exhibits(run: Scenarios) -> list[Replicated]:
    """In the paper's order."""
    sides = _sides(run)
    return [_figure_1(run, sides), *(make(sides) for make in (_figure_2, _figure_3, _table_1, _table_2, _figure_4))]


def in_brief(run: Scenarios) -> str:
    """What the run says of the paper, in a few sentences."""
    sides, countries = _sides(run), listed(dict.fromkeys(map(country_of, run)))
    exact = list(printed.reproduction([sides[ITS]])) if ITS in sides and INFERRED in sides else []
    return sentences(
        *(finding.headline for finding in (*printed.mechanism(run), *exact, *printed.reproduction(run))),
        "" if countries == country_name(UNITED_STATES) else f"This run has data for {countries}.",
        ""
        if ITS in sides
        else f"To see the model at the paper's parameters too, add {scenario_mark('published')} to the run.",
    )
