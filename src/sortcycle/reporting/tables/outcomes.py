"""What results say beyond their parameters: the rows that suit each one's method and shocks."""

from collections.abc import Iterator, Sequence

import numpy as np

from sortcycle.estimation.state_space.structure import IN_WORDS
from sortcycle.reporting.symbols import sym
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.welfare import cost_of_recessions

COSTS = {False: "Cost of recessions, %", True: "The same with wedges rebated, %"}
EVIDENCE = "Log evidence"
OF_GROWTH, OF_CYCLE = (f"Share of {sym('z')} in {what}, %" for what in ("TFP growth", "detrended TFP"))
NOTES = {  # for a table that has the row
    COSTS[False]: "Costs are in consumption, against a permanent boom.",
    EVIDENCE: "Log evidence compares only between columns with the same data.",
    OF_GROWTH: f"The share in TFP growth assumes that only {sym('z')} moves the labor share.",
    OF_CYCLE: "The share in detrended TFP rests on the wedge in booms and on how GDP is measured.",
}


def _outcomes(r: Scenario) -> Iterator[tuple[str, float]]:
    """A share that the data leave to the prior is not given."""
    if "posterior_summary" in r:
        summary = r["posterior_summary"]
        yield EVIDENCE, summary.attrs.get("log_evidence", np.nan)
        share = summary.set_index("parameter")["estimate"].get("z_share", np.nan)
        yield OF_GROWTH, 100 * share
    elif "z" in r.settings.shocks.active and len(r.settings.shocks.active) > 1:
        yield OF_CYCLE, 100 * r["variance_shares"].set_index("shock")["share"]["z"]
    if "shock_shares" in r:
        for row in r["shock_shares"].query("shock == 'wedges' and ~prior_driven").itertuples():
            yield f"Share of wedges in {IN_WORDS[row.series]}, %", 100 * row.share
    yield from ((label, cost_of_recessions(r, rebated)) for rebated, label in COSTS.items())


def outcomes_of(run: Sequence[Scenario]) -> dict[str, list[float]]:
    """By label, with NaN where a scenario has none."""
    found = [dict(_outcomes(r)) for r in run]
    labels = sorted(dict.fromkeys(label for own in found for label in own), key=lambda label: label in COSTS.values())
    return {
        label: [own.get(label, np.nan) for own in found]
        for label in labels
        if any(np.isfinite(own.get(label, np.nan)) for own in found)
    }
