"""An axis of years, with the official recessions."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator


def shade_recessions(axes: Axes, official: pd.Series) -> None:
    """`official` has, for each year of the axis, its share that was in a recession."""
    spans = [(year - 0.5, 1) for year in official.index[official > 0]]
    axes.broken_barh(spans, (0, 1), color="0.9", linewidth=0, zorder=0, transform=axes.get_xaxis_transform())
    axes.set_xlim(official.index[0] - 0.5, official.index[-1] + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(4))
