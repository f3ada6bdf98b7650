"""Findings on how far the estimates can be trusted."""

from collections.abc import Iterator

from sortcycle.reporting.findings.finding import Finding, Link, Run, at_edge, estimated, named, sentences
from sortcycle.reporting.symbols import meaning, sym
from sortcycle.reporting.tables.scenario import only_noise
from sortcycle.reporting.titles import listed

FEW_DEGREES = 10


def edges(run: Run) -> Iterator[Finding]:
    if found := [r for r in run if at_edge(r)]:
        yield Finding(
            f"The best fit of {named(run, *found)} lies where the equilibrium ceases to exist.",
            "The objective keeps falling up to that edge, so the parameters shown are no estimate. They have no errors "
            "or tests, and no other finding rests on them.",
            "Other weights or targets may have a minimum inside.",
            Link(f"scenario-{run.index(found[0]) + 1}", "That scenario's search"),
        )


def _identification(run: Run) -> Iterator[str]:
    yield (
        "The units of worker and firm types are arbitrary, so the moments fix one parameter fewer than the paper "
        "calibrates."
    )
    if held := [r for r in estimated(run) if "lambda_x" not in r.settings.estimation.free]:
        yield (
            f"It is held fixed in {named(run, *held)}, and the values of {sym('lambda_theta')} and {sym('z')} "
            "rest on that."
        )
    for r in estimated(run):
        for status in ("not identified", "on a bound"):
            if names := r["standard_errors"].query("status == @status")["parameter"].tolist():
                yield f"In {named(run, r)}, {listed(map(sym, names))} {'is' if len(names) == 1 else 'are'} {status}."


def _intervals(run: Run) -> Iterator[str]:
    sampled = [r for r in estimated(run) if len(r.settings.exact_targets) < len(r.settings.targets)]
    if noisy := [r for r in estimated(run) if only_noise(r)]:
        yield f"In {named(run, *noisy)} every target is quoted, so errors measure simulation noise alone."
    if conditional := [r for r in sampled if r.settings.exact_targets]:
        yield f"Errors and intervals in {named(run, *conditional)} are conditional on the quoted targets."
    if sampled and (fewest := min(r["standard_errors"]["degrees_of_freedom"].min() for r in sampled)) < FEW_DEGREES:
        yield f"The years are few and persistent: some intervals have only {fewest:.1f} degrees of freedom."
    if capped := [r for r in sampled if any(" cap " in text for text in r.notes("standard_errors", level="warning"))]:
        yield f"In {named(run, *capped)} they also depend on a cap on that persistence."
    if blocks := [
        r for r in sampled if r.settings.computed_targets and r.settings.inference.bootstrap.method == "block"
    ]:
        yield (
            f"The sandwich and block-bootstrap intervals of {named(run, *blocks)} cover too seldom if recessions "
            "are as rare as the model makes them."
        )
    if inverted := [
        r for r in sampled if r.settings.has_bootstrap and r.settings.inference.bootstrap.method == "model"
    ]:
        yield f"The intervals by inversion in {named(run, *inverted)} assume that the model made the data."


def reliability(run: Run) -> Iterator[Finding]:
    warned = [r for r in run if r.notes(level="warning")]
    rough = ", and the intervals are rough" * any(r.settings.computed_targets for r in estimated(run))
    yield Finding(
        f"The {meaning('lambda_x')}, {sym('lambda_x')}, is not identified{rough}.",
        sentences(*_identification(run)),
        sentences(*_intervals(run), f"Warnings head the detail of {named(run, *warned)}." * bool(warned)),
        Link("scenarios", "Every scenario's estimates, errors and fit"),
    )
