"""Each shock's share of each series, and its history."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.estimation.state_space.history import ITSELF
from sortcycle.reporting.figures.style import BLUE, GREEN, GREY, RED, blank, footnote, panels, plain, zero_line
from sortcycle.reporting.figures.years import shade_recessions
from sortcycle.reporting.symbols import symbol
from sortcycle.reporting.tables.state_space import SOURCES, in_order, series_label
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

LOOKS: dict[str, dict[str, Any]] = {
    "A": {"color": GREEN, "linestyle": "--"},
    "sigma_1": {"color": "#CC79A7", "linestyle": "-."},
    "sigma_2": {"color": "#E69F00", "linestyle": ":"},
    "z_k": {"color": RED},
    "z": {"color": BLUE},
}


def shock_shares(r: Scenario) -> Figure:
    shares = r["shock_shares"]
    sources, by_series = in_order(shares), shares.groupby("series", sort=False)
    figure, all_axes = panels(len(by_series), len(by_series), 1.2 + 0.22 * len(sources))
    for axes, (series, own) in zip(all_axes, by_series, strict=True):
        places, colors = own["shock"].map(sources.index), np.where(own["prior_driven"], "0.65", BLUE).tolist()
        axes.hlines(places, 100 * own["lower"], 100 * own["upper"], colors=colors, linewidth=1.4)
        faces = np.where(own["prior_driven"], "white", BLUE).tolist()
        axes.scatter(100 * own["share"], places, s=16, c=faces, edgecolors=colors, zorder=3, clip_on=False)
        axes.set(xlim=(-4, 104), ylim=(len(sources) - 0.5, -0.5), xticks=[0, 50, 100], yticks=[], xlabel="Percent")
        axes.set_title(plain(series_label(series), 18), fontsize=9.5)
    all_axes[0].set_yticks(range(len(sources)), [SOURCES.get(name) or symbol(name) for name in sources])
    ends = f"Posterior medians and {100 * shares.attrs['level']:g}% intervals." if shares["lower"].count() else ""
    grey = "The data leave grey ones to the prior." if shares["prior_driven"].any() else ""
    footnote(figure, sentences("Shares of the variance of each series' yearly changes.", ends, grey))
    return figure


def _shock(axes: Axes, name: str, rows: pd.DataFrame) -> None:
    axes.fill_between(rows.index, 100 * rows["lower"], 100 * rows["upper"], color=LOOKS[name]["color"], alpha=0.2, lw=0)
    axes.plot(100 * rows["value"], **LOOKS[name])
    axes.set_title(symbol(name))


def _changes(axes: Axes, series: str, rows: pd.DataFrame) -> None:
    observed = 100 * rows["observed"].groupby("year").first().diff()
    axes.plot(observed - observed.mean(), color=GREY, linewidth=0.8, marker=".", markersize=3, label="Data")
    for name in (name for name in LOOKS if name in set(rows["shock"])):
        change = 100 * rows.loc[rows["shock"] == name, "value"].diff()
        if change.any():
            axes.plot(change - change.mean(), linewidth=1.2, label=symbol(name), **LOOKS[name])
    axes.set(title=series_label(series), ylabel="Yearly change × 100")


def shock_history(r: Scenario) -> Figure:
    record = r["shock_history"]
    table = pd.DataFrame(record.to_dict("list")).set_index("year")  # without `attrs`, which pandas would copy
    shocks = table[table["series"] == ITSELF].groupby("shock", sort=False)
    series = table[table["series"] != ITSELF].groupby("series", sort=False)
    rows, columns = ceil(len(series) / 2), min(len(series), 2)
    figure = blank(2.2 + 1.8 * rows)
    grid = figure.add_gridspec(2, 1, height_ratios=[1.6, 0.2 + 1.8 * rows])
    top, bottom = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    for place, (name, own) in enumerate(shocks, 1):
        _shock(top.add_subplot(1, len(shocks), place), name, own)
    top.supylabel("Log points × 100", fontsize=10)
    for place, (name, own) in enumerate(series, 1):
        _changes(bottom.add_subplot(rows, columns, place), name, own)
    lines = {str(line.get_label()): line for axes in bottom.axes for line in axes.lines}
    bottom.legend(lines.values(), lines, loc="outside upper center", ncols=len(lines))
    official = table["official"].groupby("year").first()
    for axes in figure.axes:
        zero_line(axes)
        shade_recessions(axes, official)
        axes.xaxis.set_major_locator(MaxNLocator(2 if axes in top.axes else 4, integer=True, steps=[1, 2, 5, 10]))
    text = (
        f"Above: each shock's distance from its median, or for A from its first year, in a "
        f"{100 * record.attrs['level']:g}% band. Below: yearly changes less their mean, in logs for TFP and wage "
        "inequality."
    )
    footnote(figure, sentences(text, "Grey years had an official recession." if official.any() else ""))
    return figure
