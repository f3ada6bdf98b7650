"""Findings on what the paper prints and claims."""

from collections.abc import Iterator

import pandas as pd

from sortcycle import paper
from sortcycle.reporting.findings.finding import (
    Finding,
    Link,
    Picture,
    Run,
    assumptions,
    estimated,
    named,
    sentences,
    short,
    with_recessions,
)
from sortcycle.reporting.labels import cell
from sortcycle.reporting.symbols import meaning, sym
from sortcycle.reporting.tables.evidence import evidence_finding
from sortcycle.reporting.tables.replication import at_printed_calibration, printed_results
from sortcycle.reporting.tables.scenario import signs_as_claimed
from sortcycle.reporting.titles import departures, listed, on_printed_targets
from sortcycle.steps.replication import REPRODUCED, UNEXPLAINED, WITHIN_SPREAD
from sortcycle.steps.scenario import Scenario


def _count(r: Scenario, verdict: str) -> int:
    return int((printed_results(r)["verdict"] == verdict).sum())


def _changes(r: Scenario) -> str:
    return listed(f"{sym(name)} = {value:g}" for name, value in departures(r).items())


def _tally(run: Run, r: Scenario) -> str:
    where = f"With {_changes(r)}" if departures(r) else "At the printed parameters"
    spread = f", {count} within the spread of simulated paths" if (count := _count(r, WITHIN_SPREAD)) else ""
    return f"{where} {named(run, r)}: {_count(r, REPRODUCED)} reproduced{spread}, {_count(r, UNEXPLAINED)} unexplained."


def _misprints(r: Scenario) -> Iterator[str]:
    """A dispersion that is off by one digit while all the others are reproduced."""
    rows = printed_results(r)
    rows = rows[rows["quantity"].str.startswith(tuple(paper.DISPERSIONS))]
    if len(off := rows[rows["verdict"] != REPRODUCED]) == 1:
        printed, ours = (f"{off[column].item():.4f}" for column in ("paper", "ours"))
        if sum(a != b for a, b in zip(printed, ours, strict=False)) == 1:
            yield f"The one dispersion left, {printed}, differs from our {ours} in a single digit, as a misprint would."


def reproduction(run: Run) -> Iterator[Finding]:
    if not (tried := at_printed_calibration(run)):
        return
    best = max(tried, key=lambda r: (_count(r, REPRODUCED), not departures(r)))
    total, found = len(printed_results(best)), _count(best, REPRODUCED)
    changes = listed(f"{meaning(name)} {sym(name)} = {value:g}" for name, value in departures(best).items())
    where = f"With {changes} in place of Table 1's values" if changes else "At its printed parameters"
    amount = "all" if found == total else f"{found} of" if found else "none of"
    inferred = "Those values are our inference, which the authors have not confirmed." * bool(departures(best))
    yield Finding(
        f"{where}, we reproduce {amount} the paper's {total} printed results.",
        sentences(*(_tally(run, r) for r in tried), *_misprints(best)),
        sentences(
            inferred,
            "We found no public code of theirs, so an unexplained number may reflect a choice that we do not know.",
        ),
        Link("printed", "The paper's numbers, each with its verdict"),
    )


def _refit(run: Run) -> Iterator[str]:
    printed = sum((model - data) ** 2 for data, model in paper.TABLE_2_MOMENTS.values())
    comparable = (
        r for r in estimated(run) if on_printed_targets(r.settings) and r.settings.estimation.weights == "identity"
    )
    if r := next(comparable, None):
        objective, size = r["fit"].attrs["objective"], paper.TABLE_2_PARAMETERS["z_h"]
        yield (
            f"Fitted to the paper's targets {named(run, r)}, the model fits "
            f"{'better' if objective < printed else 'no better'} "
            f"than its Table 2 reports ({short(objective)} against {short(printed)})"
            + (
                f", with a recession's wedge {sym('z_h')} = {cell(r.parameters['z_h'])} against a printed {size}."
                if "z_h" in r.parameters
                else "."
            )
        )


def mechanism(run: Run) -> Iterator[Finding]:
    widest, shown = max(run, key=lambda r: len(r["signs"])), (with_recessions(run) or run)[0]
    agree = signs_as_claimed(widest["signs"])
    everywhere = all(signs_as_claimed(r["signs"]).all() for r in run)
    others = [r for r in run if r is not widest and not signs_as_claimed(r["signs"]).all()]
    yield Finding(
        "In the model, the dispersions move as the paper says."
        if everywhere
        else "Not every dispersion moves as the paper says.",
        sentences(
            f"In {named(run, widest)}, {agree.sum()} of {len(agree)} responses of wage and productivity dispersion to "
            f"{listed(map(sym, widest['signs']['shock'].unique()))} have the sign that it derives.",
            f"Some signs differ in {named(run, *others)}." * bool(others),
            *_refit(run),
        ),
        f"The sizes shown are those of {named(run, shown)}, and rest on {assumptions(shown)}.",
        Picture(shown.name, "irf"),
    )


def two_facts(evidence: pd.DataFrame) -> Iterator[Finding]:
    yield Finding(*evidence_finding(evidence), Picture("", "evidence"))
