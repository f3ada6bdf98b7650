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
    short,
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


def _finding(run: Scenarios, r: Scenario, others: list[Scenario]) -> Finding:
    summary = r["posterior_summary"]
    rows, level = summary.set_index("parameter"), f"{100 * summary.attrs['level']:g}%"
    share = rows.loc["z_share"]
    return Finding(
        f"By the likelihood of the labor share and TFP ({country_name(summary.attrs['country'])}, "
        f"{year_ranges(summary.attrs['years'])}), {sym('z')} explains {percent(share['estimate'])} of the variance of "
        f"TFP growth, with a {level} interval from {percent(share['lower'])} to {percent(share['upper'])}.",
        sentences(
            f"That is {named(run, r)}. Unlike moments, the likelihood uses how the two series move together from year "
            "to year.",
            *(
                f"It puts the usual level of {sym('z')} at {short(row.estimate)}, from {short(row.lower)} to "
                f"{short(row.upper)}."
                for row in rows.filter(["z_bar"], axis=0).itertuples()
            ),
            _against_the_rival(r),
            *(
                f"In {named(run, other)}, the share is {percent(other['posterior']['z_share'].median())}."
                for other in others
            ),
        ),
        f"It assumes that {sym('z')} alone moves the labor share, that {sym('A')} is an independent random walk, and "
        f"that GDP is {r.settings.measures.output}. The low end of the interval owes much to the prior. These two "
        f"series cannot tell a wedge on capital from {sym('A')}, so misallocation of that kind could matter more. "
        "Nor do they test sorting itself.",
        Picture(r.name, "decomposition"),
        [r, *others],
        caveats_in(r.details("model_comparison")),
    )


def weight_by_likelihood(run: Scenarios) -> Iterator[Finding]:
    if sampled := [r for r in estimated(run) if "model_comparison" in r]:
        yield _finding(run, sampled[0], sampled[1:])
