"""The estimates over the grid of a sweep."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.reporting.figures.style import BLUE, RED, footnote, panels, plain
from sortcycle.reporting.symbols import symbol
from sortcycle.reporting.tables.sweep import by_point

MOST_LABELLED_POINTS = 40


def sweep_figure(sweep: pd.DataFrame) -> Figure:
    points, names, keys = by_point(sweep), sweep["parameter"].unique(), sweep.attrs["settings"]
    height = 1.2 + 0.24 * min(len(points), MOST_LABELLED_POINTS)
    figure, all_axes = panels(len(names), len(names), height, width=max(7.0, 1.5 + 1.4 * len(names)))
    for axes, name in zip(all_axes, names, strict=True):
        rows = sweep[sweep["parameter"] == name]
        axes.hlines(rows["point"], rows["lower"], rows["upper"], color=BLUE, linewidth=1)
        axes.plot(rows["estimate"], rows["point"], "o", color=BLUE, markersize=4)
        for point in rows.loc[rows["status"] == "failed", "point"]:
            axes.text(0.5, point, "failed", color=RED, ha="center", va="center", transform=axes.get_yaxis_transform())
        axes.set(title=symbol(name), ylim=(len(points) - 0.5, -0.5))
        axes.xaxis.set_major_locator(MaxNLocator(2))
        axes.tick_params(left=axes is all_axes[0], labelleft=axes is all_axes[0])
    if len(points) <= MOST_LABELLED_POINTS:
        all_axes[0].set_yticks(points.index, [plain(", ".join(row), 40) for row in points[keys].to_numpy()])
    else:
        all_axes[0].set_ylabel("Point, as numbered in the table")
    footnote(figure, f"Rows: {', '.join(keys)}. Lines are sandwich intervals.")
    return figure
