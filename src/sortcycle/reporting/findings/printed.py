"""Findings on what the paper prints and claims."""

from collections.abc import Iterator

import pandas as pd

from sortcycle import paper
from sortcycle.notes import caveats_in
from sortcycle.reporting.findings.finding import (
    Finding,
    Picture,
    Scenarios,
    assumptions,
    by_moments,
    named,
    not_failed,
    sentences,
    short,
    with_recessions,
)
from sortcycle.reporting.labels import cell
from sortcycle.reporting.symbols import meaning, sym
from sortcycle.reporting.tables.economy import signs_as_claimed
from sortcycle.reporting.tables.evidence import evidence_finding
from sortcycle.reporting.tables.replication import (
    at_printed_calibration,
    count_of,
    graded,
    printed_results,
    replication_table,
)
from sortcycle.reporting.titles import departures, on_printed_targets
from sortcycle.reporting.wording import listed
from sortcycle.steps.replication import REPRODUCED, UNEXPLAINED, WITHIN_SPREAD
from sortcycle.steps.scenario import Scenario


def _changes(r: Scenario) -> str:
    return listed(f"{sym(name)} = {value:g}" for name, value in departures(r).items())


def _tally(run: Scenarios, r: Scenario) -> str:
    where = _changes(r) or "the printed parameters"
    counts = [f"{count_of(r) or 'none'} reproduced", f"{count_of(r, UNEXPLAINED) or 'none'} unexplained"]
    if within := count_of(r, WITHIN_SPREAD):
        counts.insert(1, f"{within} within the spread of simulated paths")
    return f"With {where}, {named(run, r)} has {listed(counts)}."


def _misprints(r: Scenario) -> Iterator[str]:
    """A dispersion that is off by one digit while all the others are reproduced."""
    rows = printed_results(r)
    rows = rows[rows["quantity"].str.startswith(tuple(paper.DISPERSIONS))]
    if len(off := rows[rows["verdict"] != REPRODUCED]) == 1:
        printed, ours = (f"{off[column].item():.4f}" for column in ("paper", "ours"))
        if sum(a != b for a, b in zip(printed, ours, strict=False)) == 1:
            yield f"The one dispersion left, {printed}, differs from our {ours} in a single digit, as a misprint would."


def reproduction(run: Scenarios) -> Iterator[Finding]:
    if not (tried := at_printed_calibration(run)):
        return
    best = max(tried, key=lambda r: (count_of(r), not departures(r)))
    total, found = len(printed_results(best)), count_of(best)
    changes = listed(f"{meaning(name)} {sym(name)} = {value:g}" for name, value in departures(best).items())
    where = f"With {changes} in place of Table 1's values" if changes else "At its printed parameters"
    amount = "all" if found == total else f"{found} of" if found else "none of"
    inferred = "Those values are our inference, which the authors have not confirmed." if departures(best) else ""
    yield Finding(
        f"{where}, we reproduce {amount} the paper's {total} printed results.",
        sentences(*(_tally(run, r) for r in tried), *_misprints(best)),
        sentences(
            inferred,
            "We found no public code of theirs, so an unexplained number may reflect a choice that we do not know.",
        ),
        replication_table([best]),
        tried,
    )


def _refitted(run: Scenarios) -> list[Scenario]:
    """The first that is estimated just as the paper's Table 2 is, if any is."""
    fitted = by_moments(graded(run))
    return [r for r in fitted if on_printed_targets(r.settings) and r.settings.estimation.weights == "identity"][:1]


def _refit(run: Scenarios) -> Iterator[str]:
    printed = sum((model - data) ** 2 for data, model in paper.TABLE_2_MOMENTS.values())
    for r in _refitted(run):
        objective, size = r["fit"].attrs["objective"], paper.TABLE_2_PARAMETERS["z_h"]
        yield (
            f"Fitted to the paper's targets in {named(run, r)}, the model fits "
            f"{'better' if objective < printed else 'no better'} "
            f"than its Table 2 reports (an objective of {short(objective)} against {short(printed)})"
            + (
                f", with a recession's wedge {sym('z_h')} = {cell(r.parameters['z_h'])} against a printed {size}."
                if "z_h" in r.parameters
                else "."
            )
        )


def _as_claimed(r: Scenario) -> str:
    if r["irf"]["shock"].iloc[0] != "z":
        return "In the model, the dispersions of wages and productivity move as the paper says."
    return "In the model, a rise in the wedge lowers wage inequality and spreads out productivity, as the paper says."


def mechanism(run: Scenarios) -> Iterator[Finding]:
    if not (
        judged := [r for r in not_failed(run) if not r.settings.has_capital_wedge]
    ):  # the paper derives no signs for it
        return
    widest, shown = max(judged, key=lambda r: len(r["signs"])), (with_recessions(judged) or judged)[0]
    agree = signs_as_claimed(widest["signs"])
    differing = [r for r in judged if not signs_as_claimed(r["signs"]).all()]
    others = [r for r in differing if r is not widest]
    yield Finding(
        "Not every dispersion in the model moves as the paper says." if differing else _as_claimed(shown),
        sentences(
            f"In {named(run, widest)}, {agree.sum()} of {len(agree)} responses of wage and productivity dispersion to "
            f"{listed(map(sym, widest['signs']['shock'].unique()))} have the sign that the paper derives.",
            f"Some signs differ in {named(run, *others)}." if others else "",
            *_refit(run),
        ),
        f"The sizes in the figure are those of {named(run, shown)}, with {assumptions(shown)}.",
        Picture(shown.name, "irf"),
        [widest, shown, *others, *_refitted(run)],
    )


def two_facts(evidence: pd.DataFrame) -> Iterator[Finding]:
    yield Finding(*evidence_finding(evidence), Picture("", "evidence"), [], caveats_in(evidence.attrs))
