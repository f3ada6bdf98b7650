"""The estimates over the grid of a sweep."""

from math import ceil

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.notes import FAILED_FIT, NOT_CONVERGED, TAGS, caveats_in
from sortcycle.reporting.figures.caveats import state
from sortcycle.reporting.figures.style import BLUE, RED, footnote, panels, plain
from sortcycle.reporting.figures.ticks import label_log_axis
from sortcycle.reporting.symbols import symbol
from sortcycle.reporting.tables.sweep import (
    by_point,
    level_of,
    of_countries,
    of_posteriors,
    own_caveats,
    shares_by_country,
)

MOST_LABELLED_POINTS = 40
COUNTRIES_IN_A_COLUMN = 60
LEAST_PERCENT = 0.01


def _colours(tags: pd.Series) -> list[str]:
    """Red for estimates on which nothing should rest."""
    return np.where(tags.str.contains(f"{TAGS[FAILED_FIT]}|{TAGS[NOT_CONVERGED]}"), RED, BLUE).tolist()


def _in_red(tags: pd.Series) -> str:
    return " Red: the fit failed or did not converge." if RED in _colours(tags) else ""


def _countries(sweep: pd.DataFrame) -> Figure:
    shares = shares_by_country(sweep)
    found = shares[shares["status"] != "failed"].sort_values("estimate", ascending=False)
    columns = ceil(len(found) / COUNTRIES_IN_A_COLUMN)
    rows = ceil(len(found) / columns)
    figure, all_axes = panels(columns, columns, 1.2 + 0.135 * rows)
    for axes, first in zip(all_axes, range(0, len(found), rows), strict=True):
        own = found.iloc[first : first + rows]
        places, colours = np.arange(len(own)), _colours(own["own_caveats"])
        axes.hlines(places, 100 * own["lower"], 100 * own["upper"], colors=colours, linewidth=1)
        faces = np.where(own["own_caveats"] == "", colours, "white").tolist()
        medians = (100 * own["estimate"]).clip(lower=LEAST_PERCENT)
        axes.scatter(medians, places, s=14, c=faces, edgecolors=colours, zorder=3, clip_on=False)
        axes.set(xscale="log", xlim=(LEAST_PERCENT, 100), ylim=(rows - 0.5, -0.5))
        axes.set_xlabel("Share of z, percent")
        axes.set_yticks(places, [plain(name, 30) for name in own["name"]], fontsize=7.5)
        axes.grid(axis="x", color="0.9")
        axes.set_axisbelow(True)
        label_log_axis(axes.xaxis)
    failed = shares.loc[shares["status"] == "failed", "data.country"]
    left_out = f" Not estimated, for the reasons that the table gives: {', '.join(failed)}." if len(failed) else ""
    footnote(
        figure,
        f"Posterior medians of z's share of the variance of TFP growth, each with its {level_of(sweep)}, cut off at "
        f"{LEAST_PERCENT}%. A hollow dot has a caveat in the table.{_in_red(found['own_caveats'])}{left_out}",
    )
    return figure


def _points(sweep: pd.DataFrame) -> Figure:
    points, names, keys = by_point(sweep), sweep["parameter"].unique(), sweep.attrs["settings"]
    height, tags = 1.2 + 0.24 * min(len(points), MOST_LABELLED_POINTS), own_caveats(sweep)
    figure, all_axes = panels(len(names), len(names), height, width=max(7.0, 1.5 + 1.4 * len(names)))
    for axes, name in zip(all_axes, names, strict=True):
        rows = sweep[sweep["parameter"] == name]
        colours = _colours(tags[rows["point"]])
        axes.hlines(rows["point"], rows["lower"], rows["upper"], colors=colours, linewidth=1)
        faces = np.where(tags[rows["point"]] == "", colours, "white").tolist()
        axes.scatter(rows["estimate"], rows["point"], s=16, c=faces, edgecolors=colours, zorder=3)
        for point in rows.loc[rows["status"] == "failed", "point"]:
            axes.text(0.5, point, "failed", color=RED, ha="center", va="center", transform=axes.get_yaxis_transform())
        axes.set(title="Share of z" if name == "z_share" else symbol(name), ylim=(len(points) - 0.5, -0.5))
        axes.xaxis.set_major_locator(MaxNLocator(2))
        axes.tick_params(left=axes is all_axes[0], labelleft=axes is all_axes[0])
    if len(points) <= MOST_LABELLED_POINTS:
        all_axes[0].set_yticks(points.index, [plain(", ".join(row), 40) for row in points[keys].to_numpy()])
    else:
        all_axes[0].set_ylabel("Point, as numbered in the table")
    hollow = " A hollow dot has a caveat in the table." if tags.any() else ""
    kind = "posterior" if of_posteriors(sweep) else "sandwich"
    footnote(figure, f"Rows: {', '.join(keys)}. Lines are {kind} intervals.{hollow}{_in_red(tags)}")
    return figure


def sweep_figure(sweep: pd.DataFrame) -> Figure:
    drawing = _countries if of_countries(sweep) and sweep["estimate"].count() else _points
    return state(drawing(sweep), caveats_in(sweep.attrs))
