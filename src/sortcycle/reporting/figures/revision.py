"""Old beside new, as a figure."""

from math import ceil

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.config.variables import VARIABLES
from sortcycle.notes import caveats_in
from sortcycle.reporting.figures.caveats import state
from sortcycle.reporting.figures.style import BLUE, GREY, RED, blank, footnote, say
from sortcycle.reporting.history import in_words
from sortcycle.reporting.labels import cell
from sortcycle.reporting.symbols import symbol


def _observations(axes: Axes, name: str, rows: pd.DataFrame) -> None:
    rows = rows.sort_values("year")
    years, revised = rows["year"].to_numpy(float), (rows["status"] != "unchanged").to_numpy()
    axes.plot(years, rows["old"], "--", color=GREY, linewidth=1.2, label="Old", zorder=3)
    axes.plot(years, rows["new"], color=BLUE, label="New")
    if revised.mean() < 0.25:
        axes.plot(
            years[revised], rows["new"].fillna(rows["old"])[revised], "o", color=RED, markersize=3, label="Changed"
        )
    axes.set_title(VARIABLES[name].label if name in VARIABLES else name.capitalize())
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.set_xlabel("Year")
    axes.legend(fontsize=8)


def _changes(axes: Axes, title: str, rows: pd.DataFrame) -> None:
    axes.set_title(title)
    if rows.empty:
        say(axes, "None")
        return
    percent = (100 * rows["change"] / rows["old"].abs().replace(0, np.nan)).fillna(0)
    axes.barh(range(len(rows)), percent, color=BLUE, height=0.5)
    axes.axvline(0, color="black", linewidth=0.6)
    labels = [f"{symbol(row.name)}\n{cell(row.old)} → {cell(row.new)}" for row in rows.itertuples()]
    reach = percent.abs().max()
    for side, color, offset in (("old", GREY, -0.33), ("new", RED, 0.33)):
        ends = [
            100 * (rows[f"{side}_{end}"] - rows["old"]) / rows["old"].abs().replace(0, np.nan)
            for end in ("lower", "upper")
        ]
        if ends[0].count():
            axes.hlines(
                np.arange(len(rows)) + offset, *ends, color=color, linewidth=1.2, label=f"{side.title()} interval"
            )
            reach = np.nanmax([reach, *np.abs(ends).ravel()])
            axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.22), ncols=2)
    reach = 1.1 * reach or 1
    axes.set_yticks(range(len(rows)), labels, fontsize=8.5)
    axes.set(xlim=(-reach, reach), ylim=(len(rows) - 0.5, -0.5), xlabel="Change, percent")
    axes.xaxis.set_major_locator(MaxNLocator(4, symmetric=True))


def revision_figure(table: pd.DataFrame) -> Figure:
    """A panel for each series that changed, above the changes in the targets and the estimates."""
    observed = table[table["kind"] == "observation"].groupby("name", sort=False)
    changed = {name: rows for name, rows in observed if (rows["status"] != "unchanged").any()}
    targets, estimates = (table[table["kind"] == kind] for kind in ("target", "estimate"))
    rows, columns = ceil(len(changed) / 3), min(len(changed), 3)
    heights = [2.2 * rows or 0.5, 1 + 0.42 * max(len(targets), len(estimates))]
    figure = blank(sum(heights))
    grid = figure.add_gridspec(2, 1, height_ratios=heights)
    top, bottom = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    for i, (name, values) in enumerate(changed.items()):
        _observations(top.add_subplot(rows, columns, i + 1), name, values)
    if not changed:
        countries = table.attrs.get("countries", [])
        lead = f"Two countries: {' and '.join(countries)}." if len(countries) > 1 else "No observation differs."
        top.text(0.5, 0.5, lead, ha="center", color=GREY)
    _changes(bottom.add_subplot(1, 2, 1), "Targets", targets)
    _changes(bottom.add_subplot(1, 2, 2), "Estimates", estimates)
    footnote(figure, f"Old: {in_words(table.attrs['old'])}. New: {in_words(table.attrs['new'])}.")
    return state(figure, caveats_in(table.attrs))
