"""The report's findings. Each sentence is chosen, and each number computed, from the run's results."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle import paper
from sortcycle.reporting.labels import cell
from sortcycle.reporting.tables.scenario import signs_as_claimed
from sortcycle.steps.scenario import Scenario

PRINTED_DIGITS = 4
CLEAR_CORRELATION = 0.1  # a smaller one is not said to have a sign


class Finding(NamedTuple):
    headline: str
    detail: str


def _at_printed_parameters(run: list[Scenario], numbers: pd.DataFrame) -> Iterator[Finding]:
    printed = paper.TABLE_1 | paper.TABLE_2_PARAMETERS
    for r in [r for r in run if r.parameters == printed][:1]:
        own = numbers[numbers["scenario"] == r.name].set_index("quantity").dropna(subset="ours")
        rows = own[(own["basis"] == "computed") & (own["section"] != "Table 2, data")].drop("log_gdp_on_impact")
        matching = int((rows["difference"].abs() <= 0.5 * 10.0**-PRINTED_DIGITS).sum())
        relative = (rows["difference"] / rows["paper"]).abs()
        worst, verdict = rows.loc[relative.idxmax()], "follow" if matching == len(rows) else "do not follow"
        yield Finding(
            f"The paper's printed results {verdict} from its printed parameters.",
            f"Evaluating its equations at Tables 1 and 2 (scenario {r.name}) reproduces {matching} of {len(rows)} "
            f"printed model values to {PRINTED_DIGITS} decimals; the median gap is {relative.median():.1%}. "
            f"The largest is “{worst['label']}”: {cell(worst['ours'])} against a printed {cell(worst['paper'])}. "
            "On impact of a recession, "
            f"log GDP moves by {cell(own['ours']['log_gdp_on_impact'])} on average, where the paper "
            f"reports a fall of more than {-100 * paper.GDP_ON_IMPACT:g} percent.",
        )


def _signs(run: list[Scenario]) -> Iterator[Finding]:
    r = max(run, key=lambda r: len(r["signs"]))
    agree, shocks = signs_as_claimed(r["signs"]), r["signs"]["shock"].unique()
    yield Finding(
        "The dispersions move as the paper says." if agree.all() else "Not every dispersion moves as the paper says.",
        f"In scenario {r.name}, {agree.sum()} of {len(agree)} impact responses of the wage, TFPQ and TFPR "
        f"dispersions to a rise in {', '.join(shocks)} have the sign that the paper derives.",
    )


def _estimate(r: Scenario, name: str) -> str:
    text = f"{name} = {cell(r.parameters[name])}"
    if "intervals" in r and len(row := r["intervals"].query("parameter == @name").dropna()):
        level = 100 * r.settings.inference.level
        return f"{text} ({level:g}% bootstrap interval {cell(row['lower'].item())} to {cell(row['upper'].item())})"
    return text


def _re_estimation(run: list[Scenario]) -> Iterator[Finding]:
    targets = {name: data for name, (data, _) in paper.TABLE_2_MOMENTS.items()}
    printed = sum((model - data) ** 2 for data, model in paper.TABLE_2_MOMENTS.values())
    comparable = [r for r in run if r.settings.targets == targets and r.settings.estimation.weights == "identity"]
    for r in [r for r in comparable if r.settings.estimation.free][:1]:
        objective, free = r["fit"].attrs["objective"], r.settings.estimation.free
        was = paper.TABLE_1 | paper.TABLE_2_PARAMETERS
        values = [_estimate(r, name) + (f" (printed {was[name]:.4f})" if name in was else "") for name in free]
        yield Finding(
            f"Re-estimated on the printed targets, the model fits {'better' if objective < printed else 'no better'} "
            "than Table 2 reports.",
            f"The objective is {objective:.3g} in scenario {r.name}, against {printed:.3g} for the printed fit, at "
            f"{', '.join(values)}. {r['starts']['reached_best'].sum():,} of {len(r['starts']):,} starts reached it.",
        )


def _several_shocks(run: list[Scenario]) -> Iterator[Finding]:
    for r in (r for r in run if r.settings.estimation.free and r["variance_shares"]["share"].count() > 1):
        shares = r["variance_shares"].set_index("shock")["share"].drop("interaction")
        digits = 1 if shares.min() > 0.001 else 3
        sizes = [_estimate(r, name) for name in ("z_h", "sigma_A") if name in r.settings.estimation.free]
        yield Finding(
            f"In scenario {r.name}, the shock to {shares.idxmax()} explains the largest share of TFP variance.",
            f"The shares are {', '.join(f'{share:.{digits}%} for {shock}' for shock, share in shares.items())}"
            f"{', with ' + ' and '.join(sizes) if sizes else ''}.",
        )


def _misses(r: Scenario) -> list[str]:
    misses = []
    for row in r["untargeted"].dropna().itertuples():
        if "correlation" in r.settings.moments[row.moment].statistic:
            off = np.sign(row.data) != np.sign(row.model) and min(abs(row.data), abs(row.model)) > CLEAR_CORRELATION
        else:
            off = max(abs(row.model), abs(row.data)) > 2 * min(abs(row.model), abs(row.data))
        if off:
            misses.append(f"{r.settings.moment_label(row.moment)} is {cell(row.model)} against {cell(row.data)}")
    return misses


def _untargeted(run: list[Scenario]) -> Iterator[Finding]:
    """Scenarios with the same shocks tell much the same story, so only the last of each kind is told."""
    told = {tuple(r.settings.shocks.active): r for r in run if r.settings.estimation.free}.values()
    if misses := [f"In scenario {r.name}: {'; '.join(found)}." for r in told if (found := _misses(r))]:
        lead = "These have the wrong sign or are off by more than a factor of two, model against data."
        yield Finding("Some untargeted moments are far from the data.", " ".join([lead, *misses]))


def _cautions(run: list[Scenario]) -> Iterator[Finding]:
    if conditional := [r.name for r in run if r.settings.estimation.free and r.settings.quoted_targets]:
        yield Finding(
            "Standard errors and intervals leave out the quoted targets.",
            f"A quoted target has no sampling variance, so errors are conditional on it in: {', '.join(conditional)}.",
        )
    if warned := [f"{r.name} ({len(found)})" for r in run if (found := r.notes(level="warning"))]:
        yield Finding("The run raised warnings.", f"They head the sections of these scenarios: {', '.join(warned)}.")


def findings(run: list[Scenario], numbers: pd.DataFrame) -> list[Finding]:
    others = (_signs, _re_estimation, _several_shocks, _untargeted, _cautions)
    return [*_at_printed_parameters(run, numbers), *(finding for part in others for finding in part(run))]
