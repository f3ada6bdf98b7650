"""The job-distribution equation and the cross-sectional distributions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from sortcycle.model.equilibrium import Equilibrium, solve
from sortcycle.model.firms import Distribution, distributions
from sortcycle.model.parameters import Parameters
from sortcycle.model.sorting import job_curve
from sortcycle.reporting.figures.style import BLUE, GREY, RED, panels, say
from sortcycle.steps.scenario import Scenario

PHASE_STYLE = {"Boom": {"color": BLUE, "linestyle": "-"}, "Recession": {"color": RED, "linestyle": "--"}}
SMALLEST_SHARE = 1e-4
DISTRIBUTIONS = {
    "wage": ("Wages", "Wage", "workers"),
    "tfpq": ("TFPQ", "TFPQ", "firms"),
    "employment": ("Firm size", "Employment", "firms"),
}


def _phases(r: Scenario) -> dict[str, Equilibrium]:
    """At K = 1, with any other shock at its baseline. Without the z shock there is no recession."""
    p = Parameters(**r.parameters)
    return {"Boom": solve(p, p.z_l)} | ({"Recession": solve(p, p.z_h)} if "z_h" in r.parameters else {})


def _job_equation(phases: dict[str, Equilibrium]) -> tuple[Figure, Axes]:
    figure, (axes,) = panels(1, 1, 3.3, width=4.8)
    grid = np.linspace(0, 1, 300) ** 2 * 2.2 * max(float(eq.lambda_t) for eq in phases.values())
    axes.plot(grid, -grid, color="black", linewidth=1.1, label=r"$-\lambda_t$")
    for phase, eq in phases.items():
        label = rf"$g$ at $z$ = {float(eq.z):.3g}: $\lambda_t$ = {float(eq.lambda_t):.3f}"
        axes.plot(grid, job_curve(eq.p, eq.z, eq.z_k, grid), label=label, **PHASE_STYLE[phase])  # type: ignore[arg-type]
        axes.plot(eq.lambda_t, -eq.lambda_t, "o", color=PHASE_STYLE[phase]["color"], markersize=5)
    bottom = axes.get_ylim()[0]
    for eq in phases.values():
        axes.vlines(eq.lambda_t, bottom, -eq.lambda_t, color=GREY, linewidth=0.7, linestyle=":")
    axes.set(xlim=(0, grid[-1]), ylim=(bottom, None), xlabel=r"Rate of job types, $\lambda_t$")
    figure.legend(loc="outside upper center", ncols=len(phases) + 1, fontsize=8.5, columnspacing=1, handlelength=1.6)
    return figure, axes


def lambda_determination(r: Scenario) -> Figure:
    return _job_equation({"Boom": _phases(r)["Boom"]})[0]


def lambda_shift(r: Scenario) -> Figure:
    figure, axes = _job_equation(phases := _phases(r))
    if "Recession" in phases:
        bottom, top = axes.get_ylim()
        end, start = ((float(eq.lambda_t), 0.93 * bottom + 0.07 * top) for eq in phases.values())
        arrow = {"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
        axes.annotate("", end, start, arrowprops=arrow)
        axes.annotate("$z$ falls", start, (4, 0), textcoords="offset points", va="center", fontsize=9)
    return figure


def _tail(axes: Axes, law: Distribution, phase: str) -> None:
    levels = np.geomspace(law.level_exceeded_by(0.999), law.level_exceeded_by(SMALLEST_SHARE), 200)
    index = float(law.pareto_index)
    label = f"{phase}: {f'index {index:.2f}' if np.isfinite(index) else 'no Pareto tail'}"
    axes.plot(levels, law.share_above(levels), label=label, **PHASE_STYLE[phase])  # type: ignore[arg-type]


def distribution_tails(r: Scenario) -> Figure:
    laws = {phase: distributions(eq) for phase, eq in _phases(r).items()}
    figure, all_axes = panels(3, 3, 2.9)
    for axes, (name, (title, unit, members)) in zip(all_axes, DISTRIBUTIONS.items(), strict=True):
        axes.set_title(title)
        if all(law[name].slope == 0 and law[name].spread == 0 for law in laws.values()):
            say(axes, f"All {members} are alike")
            continue
        for phase, law in laws.items():
            _tail(axes, law[name], phase)
        axes.set(xscale="log", yscale="log", xlabel=unit, ylabel=f"Share of {members} above", ylim=(SMALLEST_SHARE, 12))
        axes.set_yticks(np.geomspace(SMALLEST_SHARE, 1, 5))
        low, high = axes.get_xlim()
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 100 else (1,), numticks=5))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(NullLocator())
        axes.legend(loc="upper right", fontsize=8, borderaxespad=0, labelspacing=0.2)
    return figure
