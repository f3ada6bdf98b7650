"""Notes on a solved economy: its grids, its simulation, its firms, its welfare costs and its recessions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import isfinite
from typing import TYPE_CHECKING, NamedTuple

from sortcycle.notes import Note

if TYPE_CHECKING:
    from sortcycle.model.facts import Fact

NEGATIVE_INVESTMENT = "negative_investment"
DISTORTIONS_RISE = "Distortions rise with productivity, at an elasticity of {} to {}"
CITED = {  # by statistic: what the paper cites, and what the model offers on it
    "labor_wedge_elasticity": (DISTORTIONS_RISE, "the elasticity of the labor wedge to TFPQ"),
    "capital_wedge_elasticity": (DISTORTIONS_RISE, "the elasticity of the capital wedge to TFPQ"),
    "labor_share_revenue_slope": (
        "Larger firms have lower labor shares",
        "the slope of a firm's log labor share on its log revenue",
    ),
    "labor_pareto_index": ("Firm size has a Pareto tail", "the Pareto index of employment"),
    "labor_top10_types": (
        "Better firms lose workers in a recession",
        "the employment share of the best tenth of firms",
    ),
}

# Grids, the simulation and welfare


def coarse_grid(shock: str, points: int, error: float) -> Note:
    fact = f"The grid of {points} points for {shock} misses a variable's standard deviation by {error:.1%}."
    return Note("coarse_grid", "warning", fact, f"Raise shocks.points.{shock}.", tag="coarse grid")


def wedge_too_low(shock: str, share_of_years: float) -> Note:
    fact = (
        f"In {share_of_years:.1%} of years a continuous {shock} would be too low for an equilibrium, "
        "which its grid hides."
    )
    advice = f"Raise {'z_bar' if shock == 'z' else 'z_k_l'} or lambda_theta, or lower sigma_{shock}."
    return Note(f"{shock}_too_low", "warning", fact, advice, tag=f"{shock} too low")


def negative_investment(share_of_years: float, share_of_recessions: float) -> Note:
    among = f" and {share_of_recessions:.0%} of those in a recession" if share_of_recessions else ""
    fact = (
        f"Investment is negative in {100 * share_of_years:.3g}% of simulated years{among}, so its moments are those "
        "of its level over its mean, not of its log."
    )
    return Note(NEGATIVE_INVESTMENT, "warning", fact, about=("investment",))


def no_investment_intervals() -> Note:
    fact = "Investment turns negative in too many draws for the moments of its log to have intervals."
    return Note("no_investment_intervals", "note", fact, about=("investment",))


def no_welfare(error: Exception) -> Note:
    return Note("no_welfare", "warning", "The welfare costs could not be computed.", str(error))


# Firms


def claim(cited: Fact) -> str:
    return CITED[cited.statistic][0].format(*cited.figures)


def unlike_cited_fact(cited: Fact) -> Note:
    shown = {phase: f"{value:.3g}" if isfinite(value) else "infinite" for phase, value in cited.values.items()}
    found = " and ".join(f"{value} in a {phase}" for phase, value in shown.items())
    words, measure = claim(cited), CITED[cited.statistic][1]
    fact = f"The paper cites evidence that {words[0].lower()}{words[1:]}. Here {measure} is {found}."
    return Note("unlike_cited_fact", "note", fact, about=(cited.statistic,))


def better_firms_are_smaller(share_of_years: float, always: bool) -> Note:
    when = "in every year" if always else f"in {100 * share_of_years:.3g}% of years"
    advice = (
        "There lambda_t exceeds lambda_theta: wedges and dearer workers outweigh a better firm's productivity. "
        "Do not set these firms' employment beside data on firm size."
    )
    fact = f"Better firms employ fewer workers {when}, unlike firms in the data."
    return Note("better_firms_are_smaller", "warning", fact, advice, tag="better firms are smaller")


def weighted_sample() -> Note:
    fact = "The panel oversamples the largest firms, so means, totals, shares and regressions need its weights."
    return Note("weighted_sample", "note", fact, "They are in the column `weight`.", tag="weighted sample")


def plain_sample(pareto_index: float) -> Note:
    fact = (
        f"Revenue has a Pareto index of {pareto_index:.2f}, so this plain sample of firms does not add up to the "
        "economy."
    )
    advice = "For totals and shares, set panel.weighted to true."
    return Note("plain_sample", "warning", fact, advice, tag="plain sample")


def few_firms(firms: int, periods: int, enough: int) -> Note:
    fact = f"With {firms:,} firms over {periods:,} periods, the panel's weighted totals and shares are imprecise."
    advice = f"Raise panel.firms to {enough:,} or more, or lower panel.periods."
    return Note("few_firms", "warning", fact, advice, tag="few firms")


# Dating recessions. Years come as text, such as 1980-1982.


class Observed(NamedTuple):
    """A series from which recessions are dated."""

    label: str
    in_logs: bool
    recession_size: float  # in the model
    largest_change: float  # from one year of the data to the next

    def __str__(self) -> str:
        return (
            f"{self.label}{', in logs' if self.in_logs else ''}: {self.recession_size:+.2g} in a model recession, "
            f"against a largest yearly change of {self.largest_change:.2g} in the data."
        )


class Official(NamedTuple):
    """How the dated years compare with the official recessions."""

    verdict: str  # finds, misses or untested
    years: str
    year_count: int
    hits: int
    false_alarms: int

    def __str__(self) -> str:
        alarms = f"{self.false_alarms} year(s) outside any official recession"
        if self.verdict == "untested":
            return f"Officially there was none, so it dates {alarms}."
        return (
            f"It {self.verdict} the official recessions: it dates {self.hits} of the {self.year_count} years that "
            f"had one ({self.years}){f', and {alarms}' if self.false_alarms else ''}."
        )


def recessions_dated(span: str, dated: str, observed: Sequence[Observed], official: Official | None) -> Note:
    labels, found = ", ".join(one.label for one in observed), f"recessions in {dated}" if dated else "no recession"
    sentences = [
        f"From the series of {span} ({labels}), the model dates {found}.",
        official or "There are no official dates to compare with.",
        *observed,
    ]
    return Note("recessions_dated", "note", " ".join(map(str, sentences)))


def too_short_to_date(years: Mapping[str, int], needed: int) -> Note:
    counts = " and ".join(f"{name} has {count}" for name, count in years.items())
    fact = f"No recession is dated: each observed series needs {needed} years in the window, and {counts}."
    advice = "Supply the series under data.series, widen the window, or change dating.observe."
    return Note("too_short_to_date", "warning", fact, advice, tuple(years))
