"""Findings on how much z matters, each with the assumptions on which it rests."""

from collections.abc import Iterator

from sortcycle.reporting.findings.finding import (
    Finding,
    Picture,
    Scenarios,
    assumptions,
    by_moments,
    estimated,
    named,
    percent,
    sentences,
    short,
)
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.steps.caveats import of_series
from sortcycle.steps.scenario import Scenario

CLEAR_SHIFT = 0.2  # in z's share, for the answer to be said to turn


def _share_of_z(r: Scenario) -> float:
    return r["variance_shares"].set_index("shock")["share"]["z"]


def _claim(r: Scenario) -> str:
    return f"Fitted to moments with {assumptions(r)}, {sym('z')} explains {percent(_share_of_z(r))} of TFP variance"


def _rivals(run: Scenarios, r: Scenario) -> Iterator[Scenario]:
    """Scenarios that fit the same targets with the boom's wedge estimated."""
    for other in by_moments(run):
        same = (
            other["fit"]["data"].equals(r["fit"]["data"]) and other["fit"].attrs["weights"] == r["fit"].attrs["weights"]
        )
        if same and other is not r and "z_l" in other.settings.estimation.free:
            yield other


def _against(run: Scenarios, r: Scenario, rival: Scenario) -> str:
    objectives = " against ".join(short(each["fit"].attrs["objective"]) for each in (rival, r))
    alone = f"{sym('z')} alone and " if rival.settings.shocks.active == ["z"] else ""
    return f"With {alone}{sym('z_l')} estimated, in {named(run, rival)}, the objective is {objectives}."


def _shares(run: Scenarios, scenarios: list[Scenario]) -> Iterator[str]:
    return (f"In {named(run, r)}, with {assumptions(r)}, its share is {percent(_share_of_z(r))}." for r in scenarios)


def _against_the_wedge(run: Scenarios, r: Scenario, others: list[Scenario]) -> Finding:
    table, measure = r["boom_wedge"], r.settings.measures.output
    own, level = table[table["output_measure"] == measure], r.parameters["z_l"]
    best, here = own.loc[own["objective"].idxmin()], table[table["z_l"] == level].set_index("output_measure")
    turns = (table["z_share"] - _share_of_z(r)).abs().max() > CLEAR_SHIFT
    turning = "but other assumptions overturn that" if turns else "and other assumptions change that little"
    observed = r["detrended"].query("variable == 'tfpr_dispersion'")["value"]
    return Finding(
        f"{_claim(r)}, {turning}.",
        sentences(
            f"That is {named(run, r)}. Of the boom wedges tried, {sym('z_l')} = {best['z_l']:g} fits "
            "best, and "
            f"gives {sym('z')} {percent(best['z_share'])}.",
            *(
                f"Measuring GDP as {name} gives it {percent(share)} at {sym('z_l')} = {level:g}."
                for name, share in here["z_share"].items()
                if name != measure
            ),
            *(_against(run, r, rival) for rival in _rivals(run, r)),
            *_shares(run, others),
            "These moments cannot decide between them. The likelihood can, if nothing else moves the labor share."
            if any("model_comparison" in each for each in estimated(run))
            else "",
        ),
        f"That best fit implies a variance of log TFPR of {short(best['var_log_tfpr'])}"
        + (
            f", where plants show {short(observed.mean())} (not like for like)."
            if len(observed)
            else ", which is not targeted."
        ),
        Picture(r.name, "boom_wedge"),
        [r, *_rivals(run, r), *others],
        of_series(r, ["tfpr_dispersion"]),
    )


def weight_of_z(run: Scenarios) -> Iterator[Finding]:
    alone = (r for r in by_moments(run) if "z" in r.settings.shocks.active and not r.settings.has_capital_wedge)
    weighed = [r for r in alone if r["variance_shares"]["share"].count() > 1]
    if not weighed:
        return
    first = next(
        (
            r
            for r in weighed
            if "boom_wedge" in r and (r["boom_wedge"]["output_measure"] == r.settings.measures.output).any()
        ),
        None,
    )
    lead = first or weighed[0]
    others = [r for r in weighed if r is not lead]
    if first:
        yield _against_the_wedge(run, first, others)
        return
    yield Finding(
        f"{_claim(lead)}.",
        sentences(f"That is {named(run, lead)}.", *_shares(run, others)),
        "The share can turn on either assumption, and this run did not vary them.",
        scenario_table(lead, "variance_shares"),
        weighed,
    )
