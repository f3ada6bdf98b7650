"""A user's series beside the bundled one."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.config.countries import country_name
from sortcycle.data.reference import Comparison
from sortcycle.reporting.figures.style import BLUE, RED, panels, zero_line

LINES = {"own": ("Your series", RED, "-"), "bundled": ("Penn World Table", BLUE, "--")}


def beside_the_bundled(comparisons: Sequence[Comparison]) -> Figure:
    figure, axes = panels(2 * len(comparisons), 2, height=2.6)
    for found, changes, levels in zip(comparisons, axes[::2], axes[1::2], strict=True):
        percent = 100 * found.changes.reindex(range(found.changes.index[0], found.changes.index[-1] + 1))
        for column, (label, color, line) in LINES.items():
            changes.plot(percent[column], line, color=color, label=label, linewidth=1.2)
            levels.plot(percent[column].cumsum(), line, color=color, label=label)
        changes.set(title=f"{found.series}, {country_name(found.country)}: yearly change", ylabel="Log points")
        levels.set(title=f"Cumulated (correlation of changes: {found.correlation:.2f})", ylabel="Log points")
        for own in (changes, levels):
            own.xaxis.set_major_locator(MaxNLocator(6, integer=True))
            zero_line(own)
    axes[1].legend()
    return figure
