"""The job-distribution equation and the cross-sectional distributions.

Every scenario draws these, so their text is plain: mathematics would embed more fonts, and each is slow.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from sortcycle.model.equilibrium import Equilibrium, solve
from sortcycle.model.firms import Distribution, distributions
from sortcycle.model.parameters import Parameters
from sortcycle.model.sorting import job_curve
from sortcycle.reporting.figures.margins import Margins
from sortcycle.reporting.figures.style import BLUE, GREY, RED, footnote, panels, say
from sortcycle.reporting.tables.cycle import phases_note
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.shocks import shocks_of

PHASE_STYLE: dict[str, dict[str, Any]] = {
    "Boom": {"color": BLUE, "linestyle": "-"},
    "Recession": {"color": RED, "linestyle": "--"},
}
SMALLEST_SHARE = 1e-4
LEGEND: dict[str, Any] = {
    "loc": "upper right",
    "fontsize": 8,
    "title_fontsize": 8,
    "borderaxespad": 0,
    "labelspacing": 0.2,
}
DISTRIBUTIONS = {
    "wage": ("Wages", "Wage at a capital stock of 1", "workers"),
    "tfpq": ("Productivity", "Physical productivity, TFPQ", "firms"),
    "employment": ("Firm size", "Employment over its mean", "firms"),
}


def _phases(r: Scenario) -> dict[str, Equilibrium]:
    """At K = 1, with any other shock at its baseline. Without the z shock there is no recession."""
    p = Parameters(**r.parameters)
    shocks = shocks_of(r.settings, p).two_phases(p)
    wedges, in_phase = shocks.state_values(p), {"Boom": ~shocks.recession, "Recession": shocks.recession}
    return {
        phase: solve(p, wedges["z"][states][0], z_k=wedges["z_k"][states][0])
        for phase, states in in_phase.items()
        if states.any()
    }


def _explained(figure: Figure, r: Scenario) -> Figure:
    if note := phases_note(r):
        footnote(figure, note)
    return figure


def _job_equation(phases: dict[str, Equilibrium]) -> tuple[Figure, Axes]:
    figure, (axes,) = panels(1, 1, 3.5, width=4.8)
    figure.set_layout_engine(Margins(left=0.65, above=0.25 + 0.15 * len(phases)))
    grid = np.linspace(0, 1, 100) ** 3 * 2.2 * max(float(eq.lambda_t) for eq in phases.values())
    for phase, eq in phases.items():
        capital = f"capital wedge {float(eq.z_k):.3g}, " if any(each.z_k for each in phases.values()) else ""
        label = f"g in a {phase.lower()}, at {capital}labor wedge z = {float(eq.z):.3g}: λ = {float(eq.lambda_t):.3f}"
        axes.plot(grid, job_curve(eq.p, eq.z, eq.z_k, grid), label=label, **PHASE_STYLE[phase])
    axes.plot(grid, -grid, color="black", linewidth=1.1, label="−λ, which equals g in equilibrium")
    bottom = axes.get_ylim()[0]
    for phase, eq in phases.items():
        rate, color = float(eq.lambda_t), PHASE_STYLE[phase]["color"]
        axes.plot([rate, rate], [bottom, -rate], "o:", color=color, linewidth=0.7, markersize=5, markevery=[1])
    axes.set(xlim=(0, grid[-1]), ylim=(bottom, None), xlabel="Rate of job types, λ")
    axes.set_ylabel("The two sides of the job equation")
    axes.locator_params(nbins=5)
    figure.legend(loc="upper center", fontsize=8.5, labelspacing=0.2, handlelength=1.6)
    return figure, axes


def lambda_determination(r: Scenario) -> Figure:
    return _explained(_job_equation({"Boom": _phases(r)["Boom"]})[0], r)


def lambda_shift(r: Scenario) -> Figure:
    figure, axes = _job_equation(phases := _phases(r))
    if "Recession" in phases:
        bottom, top = axes.get_ylim()
        end, start = ((float(eq.lambda_t), 0.95 * bottom + 0.05 * top) for eq in phases.values())
        if abs(end[0] - start[0]) > 0.03 * axes.get_xlim()[1]:  # or the arrow would be all head
            axes.annotate("", end, start, arrowprops={"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0, "color": GREY})
            axes.annotate(
                "A recession ends", max(start, end), (4, 0), textcoords="offset points", va="center", fontsize=9
            )
    return _explained(figure, r)


def _tail(axes: Axes, law: Distribution, phase: str) -> None:
    levels = np.geomspace(law.level_exceeded_by(0.999), law.level_exceeded_by(SMALLEST_SHARE), 100)
    index = float(law.pareto_index)
    label = f"{phase}: {f'{index:.2f}' if np.isfinite(index) else 'none'}"
    axes.plot(levels, law.share_above(levels), label=label, **PHASE_STYLE[phase])


def distribution_tails(r: Scenario) -> Figure:
    laws = {phase: distributions(eq) for phase, eq in _phases(r).items()}
    figure, all_axes = panels(3, 3, 2.9)
    figure.set_layout_engine(Margins(left=0.7, right=0.1, top=0.28))
    for axes, (name, (title, unit, members)) in zip(all_axes, DISTRIBUTIONS.items(), strict=True):
        axes.set_title(title)
        if all(law[name].slope == 0 and law[name].spread == 0 for law in laws.values()):
            say(axes, f"All {members} are alike")
            continue
        for phase, law in laws.items():
            _tail(axes, law[name], phase)
        axes.set(xscale="log", yscale="log", xlabel=unit, ylabel=f"Share of {members} above", ylim=(SMALLEST_SHARE, 20))
        axes.set_yticks(np.geomspace(SMALLEST_SHARE, 1, 3))
        low, high = axes.get_xlim()
        ticks = LogLocator(subs=(1, 2, 5) if high / low < 100 else (1,), numticks=5).tick_values(low, high)
        axes.set_xticks([tick for tick in ticks if low <= tick <= high])  # found once, not at every measurement
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(NullLocator())
        axes.legend(title="Pareto index", **LEGEND)
    return _explained(figure, r)
