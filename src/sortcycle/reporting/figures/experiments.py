"""Each experiment's effects, year by year."""

from textwrap import wrap
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.reporting.figures.style import BLUE, GREEN, GREY, RED, blank, footnote, zero_line
from sortcycle.reporting.symbols import as_unicode
from sortcycle.reporting.tables.experiments import in_words, method_in_words
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

# By title: the variable, its unit, and the factor that turns its change into that unit.
PANELS = {
    "GDP": ("output", "Percent", 1),
    "Consumption": ("consumption", "Percent", 1),
    "Capital": ("capital", "Percent", 1),
    "TFP": ("log_tfp", "Log points × 100", 100),
    "Labor share": ("labor_share", "Percentage points", 100),
    "Var. log TFPR": ("var_log_tfpr", "Change", 1),
    "Var. log wages": ("var_log_wage", "Change", 1),
}
WAGES = {"wage_p10": ("10th", GREEN, ":"), "wage_p50": ("50th", BLUE, "-"), "wage_p90": ("90th", RED, "--")}
COLUMNS, PANEL_HEIGHT, HEADING_LINE, HEADING_WIDTH = 4, 1.8, 0.18, 115  # the heights in inches


def _line(axes: Axes, rows: pd.DataFrame, factor: float, color: str, **style: Any) -> None:
    if rows["lower"].count():
        axes.fill_between(rows["year"], factor * rows["lower"], factor * rows["upper"], color=color, alpha=0.2, lw=0)
    axes.plot(rows["year"], factor * rows["change"], color=color, marker="." if len(rows) < 3 else "", **style)


def _finish(axes: Axes, rows: pd.DataFrame, title: str, unit: str) -> None:
    zero_line(axes)
    axes.set(title=title, ylabel=unit, xlim=(0, max(rows["year"].max(), 1)))
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda value, _: f"{round(value, 12):z.6g}".replace("-", "−"))
    if not rows["change"].any():
        axes.set(ylim=(-1, 1), yticks=[0])
        axes.text(0.5, 0.6, "no effect", color=GREY, fontsize=8.5, ha="center", transform=axes.transAxes)


def _draw(all_axes: list[Axes], effects: pd.DataFrame) -> None:
    *singles, wages = all_axes
    for axes, (title, (variable, unit, factor)) in zip(singles, PANELS.items(), strict=True):
        _line(axes, effects.loc[[variable]], factor, BLUE)
        _finish(axes, effects.loc[[variable]], title, unit)
    for variable, (label, color, dashes) in WAGES.items():
        _line(wages, effects.loc[[variable]], 1, color, label=label, linestyle=dashes)
    _finish(wages, effects.loc[list(WAGES)], "Wage percentiles", "Percent")
    wages.legend(fontsize=7.5, handlelength=1.6, labelspacing=0.15, borderaxespad=0.1)
    for axes in all_axes[-COLUMNS:]:
        axes.set_xlabel("Year")


def _heading(r: Scenario, name: str) -> list[str]:
    welfare = r["experiment_welfare"]
    gain, rebated = (f"{value:z.3g}".replace("-", "−") for value in welfare[welfare["experiment"] == name]["value"])
    worth = f"Welfare changes by {gain}% under the paper's budget, and by {rebated}% with the wedges rebated."
    lines = wrap(sentences(f"{name}:" if name else "", as_unicode(in_words(r, name)), worth), HEADING_WIDTH)
    return [line.replace("$", r"\$") for line in lines]


def experiments(r: Scenario) -> Figure:
    """Each experiment has a heading, above two rows of panels."""
    headings = {name: _heading(r, name) for name in r.settings.experiments}
    heights = [HEADING_LINE * len(lines) + 2 * PANEL_HEIGHT for lines in headings.values()]
    figure, effects = blank(sum(heights) + 0.4), r["experiment_effects"].set_index("variable")
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    for place, (name, lines) in enumerate(headings.items()):
        block = figure.add_subfigure(grid[place])
        block.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=10)
        _draw(list(block.subplots(2, COLUMNS).flat), effects[effects["experiment"] == name])
    terms = "TFPR is firms' productivity in revenue. Welfare is in consumption, with the transition."
    footnote(figure, sentences("Each line is the change from the baseline.", method_in_words(r), terms))
    return figure
