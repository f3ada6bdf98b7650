"""What the likelihood says of the weight of z, and what that rests on."""

from collections.abc import Iterator

from sortcycle.config.countries import country_name
from sortcycle.data.sample import year_ranges
from sortcycle.notes import caveats_in
from sortcycle.reporting.findings.finding import (
    Finding,
    Picture,
    Scenarios,
    estimated,
    named,
    percent,
    sentences,
)
from sortcycle.reporting.symbols import sym
from sortcycle.steps.scenario import Scenario

DECISIVE = 3  # log points of evidence: odds of 20 to 1


def _against_the_rival(r: Scenario) -> str:
    compared = r["model_comparison"].set_index("moved_by")
    ours, rival = compared["log_evidence"]["z"], compared["log_evidence"]["sigma_1"]
    if not compared["converged"].all():
        return ""
    if rival == -float("inf"):
        return f"A shock to {sym('sigma_1')} in place of {sym('z')} cannot produce this labor share."
    how = "about as well" if abs(ours - rival) < DECISIVE else "clearly better" if rival > ours else "clearly worse"
    return (
        f"A shock to {sym('sigma_1')} in place of {sym('z')} fits the same series {how}: its log evidence is "
        f"{rival:.1f} against {ours:.1f}."
    )


def _with_a_second_shock(r: Scenario) -> str:
    """That share is the prior's, so only its range is given."""
    if "second_shock" not in r or r["second_shock"].empty:
        return f"A shock to {sym('sigma_1')} beside it could hide a much larger share."
    found = r["second_shock"].iloc[0]
    return (
        f"If {sym('sigma_1')} moves it too, the two can offset each other in TFP, and under flat priors the interval "
        f"runs from {percent(found['lower'])} to {percent(found['upper'])}."
    )


def _finding(run: Scenarios, r: Scenario, others: list[Scenario]) -> Finding:
    summary = r["posterior_summary"]
    share, level = summary.set_index("parameter").loc["z_share"], f"{100 * summary.attrs['level']:g}%"
    return Finding(
        f"If nothing else moves the labor share, {sym('z')} explains {percent(share['estimate'])} of the variance of "
        f"TFP growth, with a {level} interval from {percent(share['lower'])} to {percent(share['upper'])}.",
        sentences(
            _with_a_second_shock(r),
            f"That is {named(run, r)} ({country_name(summary.attrs['country'])}, "
            f"{year_ranges(summary.attrs['years'])}), which asks whether the labor share and TFP fall together.",
            _against_the_rival(r),
            *(
                f"In {named(run, other)}, the share is {percent(other['posterior']['z_share'].median())}."
                for other in others
            ),
        ),
        f"It also assumes that {sym('A')} is an independent random walk, and that GDP is {r.settings.measures.output}. "
        f"Both ends of the interval owe something to the prior. The share is of TFP and not of GDP, and these two "
        f"series can hardly tell a wedge on capital from {sym('A')}.",
        Picture(r.name, "decomposition"),
        [r, *others],
        caveats_in(r.details("model_comparison")),
    )


def weight_by_likelihood(run: Scenarios) -> Iterator[Finding]:
    if sampled := [r for r in estimated(run) if "model_comparison" in r]:
        yield _finding(run, sampled[0], sampled[1:])
