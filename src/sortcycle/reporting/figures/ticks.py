"""Tick labels in plain text. Matplotlib would set powers of ten as mathematics, which is slow."""

from math import log10

from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullLocator


def scientific(value: float) -> str:
    """As 0.05 or 2e6."""
    if value == 0 or 0.001 <= abs(value) < 1e4:
        return f"{value:zg}".replace("-", "−")
    digits, exponent = f"{value:e}".split("e")
    return f"{float(digits):g}e{int(exponent)}".replace("-", "−")


def label_log_axis(axis: Axis) -> None:
    """Call it once the data are drawn. Within a power of ten or two, the ticks fall at 1, 2 and 5."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if log10(high / low) < 2 else (1,), numticks=6))
    axis.set_major_formatter(lambda value, _: scientific(value))
    axis.set_minor_locator(NullLocator())
