"""The correlation of each dispersion with GDP, under each filter."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from sortcycle.notes import caveats_in
from sortcycle.reporting.figures.caveats import state
from sortcycle.reporting.figures.margins import Margins, room_for
from sortcycle.reporting.figures.style import BLUE, GREY, RED, footnote, panels, plain, styled
from sortcycle.reporting.tables.evidence import FACTS, OTHER_SAMPLES, SHORT_NAMES, by_series

MARKS = (("o", BLUE), ("s", RED))  # of each fact
ROW_HEIGHT = 0.26  # inches


def _draw(evidence: pd.DataFrame, level: float) -> Figure:
    filters, groups = list(evidence["filter"].unique()), [by_series(fact.rows(evidence)) for fact in FACTS]
    names = [name for group in groups for name in group]
    labels = [plain(f"{country[:20]}, {years} ({SHORT_NAMES.get(name, name)[:22]})") for name, country, years in names]
    figure, all_axes = panels(len(filters), len(filters), 1.5 + ROW_HEIGHT * len(names))
    figure.set_layout_engine(Margins(left=0.08, right=0.08, top=0.25, above=0.3, before=0.8 * room_for(labels)))
    top = 0
    for fact, group, (marker, color) in zip(FACTS, groups, MARKS, strict=True):
        found = [(top + i, row) for i, own in enumerate(group.values()) for row in own.itertuples()]
        for axes, name in zip(all_axes, filters, strict=True):
            marks = [(height, row.correlation, row.lower, row.upper) for height, row in found if row.filter == name]
            heights, correlations, lower, upper = np.reshape(marks, (-1, 4)).T
            axes.add_patch(Rectangle((0, top - 0.5), fact.sign, len(group), color="0.92", linewidth=0))
            axes.hlines(heights, lower, upper, color=color, linewidth=1.2)
            label = fact.heading if axes is all_axes[0] else None
            axes.plot(correlations, heights, marker, color=color, markersize=4, label=label)
        top += len(group)
    for axes, name in zip(all_axes, filters, strict=True):
        axes.axvline(0, color=GREY, linewidth=0.5)
        axes.set_title(name, fontsize=9)
        axes.set(xlim=(-1.05, 1.05), ylim=(len(names) - 0.5, -0.5), xticks=[-1, 0, 1], yticks=[])
        axes.spines["left"].set_visible(False)
    all_axes[0].set_yticks(range(len(names)), labels, fontsize=8)
    all_axes[0].tick_params(left=False)
    all_axes[len(filters) // 2].set_xlabel("Correlation with own-country GDP")
    figure.legend(loc="upper center", ncols=len(FACTS), handletextpad=0.1, columnspacing=1)
    footnote(
        figure,
        f"Lines are {level:.0%} intervals that allow for serial correlation. Shading marks the sign that the paper "
        f"claims. HP is the Hodrick-Prescott filter. {OTHER_SAMPLES}",
    )
    return figure


def evidence_figure(evidence: pd.DataFrame) -> Figure:
    with styled():
        return state(_draw(evidence, evidence.attrs["level"]), caveats_in(evidence.attrs))
