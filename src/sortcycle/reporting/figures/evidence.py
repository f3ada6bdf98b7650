"""The correlation of each dispersion with GDP, under each filter."""

import pandas as pd
from matplotlib.figure import Figure

from sortcycle.notes import caveats_in
from sortcycle.reporting.figures.caveats import state
from sortcycle.reporting.figures.style import BLUE, GREY, RED, footnote, panels, plain, styled
from sortcycle.reporting.tables.evidence import FACTS, by_series

MARKS = (("o", BLUE), ("s", RED))  # of each fact
ROW_HEIGHT = 0.26  # inches


def _draw(evidence: pd.DataFrame, level: float) -> Figure:
    filters, groups = list(evidence["filter"].unique()), [by_series(fact.rows(evidence)) for fact in FACTS]
    names = [name for group in groups for name in group]
    figure, all_axes = panels(len(filters), len(filters), 1.5 + ROW_HEIGHT * len(names))
    for axes, name in zip(all_axes, filters, strict=True):
        top = 0
        for fact, group, (marker, color) in zip(FACTS, groups, MARKS, strict=True):
            rows = fact.rows(evidence)
            place = {key: top + i for i, own in enumerate(group.values()) for key in own.index}
            rows = rows[rows["filter"] == name]
            heights = [place[key] for key in rows.index]
            axes.fill_betweenx([top - 0.5, top + len(group) - 0.5], 0, fact.sign, color="0.92", linewidth=0)
            axes.hlines(heights, rows["lower"], rows["upper"], color=color, linewidth=1.2)
            label = fact.heading if axes is all_axes[0] else None
            axes.plot(rows["correlation"], heights, marker, color=color, markersize=4, label=label)
            top += len(group)
        axes.axvline(0, color=GREY, linewidth=0.5)
        axes.set_title(name, fontsize=9)
        axes.set(xlim=(-1.05, 1.05), ylim=(len(names) - 0.5, -0.5), xticks=[-1, 0, 1], yticks=[])
        axes.spines["left"].set_visible(False)
    labels = [plain(f"{country[:20]}, {years} ({name[:22]})") for name, country, years in names]
    all_axes[0].set_yticks(range(len(names)), labels, fontsize=8)
    all_axes[0].tick_params(left=False)
    all_axes[len(filters) // 2].set_xlabel("Correlation with own-country GDP")
    figure.legend(loc="outside upper center", ncols=len(FACTS), handletextpad=0.1, columnspacing=1)
    footnote(
        figure,
        f"Lines are {level:.0%} intervals that allow for serial correlation. Shading marks the sign "
        "that the paper claims. The bundled and downloadable series are not the paper's own samples.",
    )
    return figure


def evidence_figure(evidence: pd.DataFrame) -> Figure:
    numbers = pd.DataFrame(evidence.to_dict("list"))  # without `attrs`, which pandas would copy at every operation
    with styled():
        return state(_draw(numbers, evidence.attrs["level"]), caveats_in(evidence.attrs))
