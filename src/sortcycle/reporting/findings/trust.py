"""Findings on how far the estimates can be trusted."""

from collections.abc import Iterator

from sortcycle.reporting.findings.finding import Finding, Picture, Scenarios, by_moments, estimated, named, sentences
from sortcycle.reporting.reliability import failure, only_noise
from sortcycle.reporting.symbols import meaning, sym
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import target_labels, worded
from sortcycle.steps.scenario import Scenario

FEW_DEGREES = 10


def failures(run: Scenarios) -> Iterator[Finding]:
    for r in run:
        if why := failure(r):
            yield Finding(
                f"The estimation of {named(run, r)} ({country_of(r)}) failed, so its numbers are no estimates.",
                worded(str(why), target_labels(r.settings)),
                "They are shown so that you can see what went wrong. Draw no conclusion from them.",
                Picture(r.name, "fit"),
                [r],
            )


def _identification(run: Scenarios) -> Iterator[str]:
    yield (
        "The units in which worker and firm types are measured are arbitrary. A change of units moves "
        f"{sym('lambda_x')}, {sym('lambda_theta')} and {sym('z')} together, and leaves every target as it was."
    )
    if any("lambda_x" not in r.settings.estimation.free for r in estimated(run)):
        yield f"We hold {sym('lambda_x')} fixed, and the estimates of the other two rest on its value."


def _inverted(r: Scenario) -> bool:
    return r.settings.has_bootstrap and r.settings.inference.bootstrap.method == "model"


def _intervals(run: Scenarios) -> Iterator[str]:
    sampled = [r for r in by_moments(run) if len(r.settings.exact_targets) < len(r.settings.targets)]
    if noisy := [r for r in by_moments(run) if only_noise(r)]:
        yield f"In {named(run, *noisy)} every target is quoted, so errors measure simulation noise alone."
    if conditional := [r for r in sampled if r.settings.exact_targets]:
        yield f"Errors and intervals in {named(run, *conditional)} are conditional on the quoted targets."
    if sampled and (fewest := min(r["standard_errors"]["degrees_of_freedom"].min() for r in sampled)) < FEW_DEGREES:
        yield f"The years are few and persistent: some intervals have only {fewest:.1f} degrees of freedom."
    if inverted := list(filter(_inverted, sampled)):
        yield f"The intervals by inversion in {named(run, *inverted)} assume that the model made the data."


def reliability(run: Scenarios) -> Iterator[Finding]:
    if not (fitted := by_moments(run)):
        return
    shown = max(fitted, key=lambda r: bool(r.settings.computed_targets))
    rough = ", and the intervals of the rest are rough" if shown.settings.computed_targets else ""
    yield Finding(
        f"One of the paper's five calibrated parameters, the {meaning('lambda_x')} {sym('lambda_x')}, is not "
        f"identified{rough}.",
        sentences(*_identification(run), f"The table is that of {named(run, shown)}."),
        sentences(*_intervals(run)),
        scenario_table(shown, "estimates"),
        [r for r in fitted if r is shown or r.settings.exact_targets or _inverted(r)],
    )
