"""The paper's own claim, put to the data: how much of the two dispersions its mechanism explains."""

from collections.abc import Iterator

import pandas as pd

from sortcycle.estimation.state_space.structure import IN_WORDS, WEDGES
from sortcycle.reporting.findings.finding import Finding, Picture, Scenarios, estimated, named, percent, sentences
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import listed
from sortcycle.steps.scenario import Scenario

CLAIMED = ("wage_inequality", "tfpr_dispersion")


def _of_wedges(r: Scenario) -> pd.DataFrame:
    return r["shock_shares"].query("shock == 'wedges' and series in @CLAIMED")


def _explained(r: Scenario) -> str:
    """The shares that the data decide. Empty if they decide neither."""
    return listed(
        f"{percent(row.share)} [{percent(row.lower)}, {percent(row.upper)}] of {IN_WORDS[row.series]}"
        for row in _of_wedges(r).query("~prior_driven").itertuples()
    )


def _left_to_the_prior(r: Scenario) -> str:
    shares = r["shock_shares"].query("prior_driven and shock in @WEDGES")
    by_series = shares.groupby("series", sort=False)["shock"].agg(lambda own: listed(map(sym, own)))
    return listed(f"{shocks} in {IN_WORDS[series]}" for series, shocks in by_series.items())


def _finding(run: Scenarios, r: Scenario, others: list[Scenario]) -> Finding:
    level, undecided = f"{100 * r.settings.inference.level:g}%", _left_to_the_prior(r)
    if explained := _explained(r):
        headline = f"Of the yearly movement in the data ({country_of(r)}), the paper's mechanism explains {explained}."
    else:
        headline = f"These data ({country_of(r)}) cannot say how much dispersion the paper's mechanism explains."
    wedges = listed(sym(name) for name in WEDGES if name in r.settings.shocks.active)
    return Finding(
        headline,
        sentences(
            f"That is the share of {wedges} in the variance of yearly changes, with {level} intervals, in "
            f"{named(run, r)}.",
            *(f"In {named(run, other)} it is {text}." for other in others if (text := _explained(other))),
            f"The data cannot decide the shares of {undecided}." if undecided else "",
        ),
        "The same shocks must fit every observed series, and each dispersion may have a trend and noise of its own. "
        "The share also rests on the targets, which set how much dispersion is due to types. "
        "The bundled and downloadable series are not the paper's, and a small share does not show that workers and "
        "firms do not sort.",
        Picture(r.name, "shock_shares"),
        [r, *others],
    )


def share_of_dispersions(run: Scenarios) -> Iterator[Finding]:
    moved = (r for r in estimated(run) if "shock_shares" in r and set(WEDGES).intersection(r.settings.shocks.active))
    if observing := [r for r in moved if len(_of_wedges(r))]:
        yield _finding(run, observing[0], observing[1:])
