"""A layout by set margins. Matplotlib's own measures every label twice, which is a third of a figure's cost."""

from collections.abc import Iterable

from matplotlib.figure import Figure
from matplotlib.layout_engine import LayoutEngine

FOOTNOTE_LINE, CHARACTER = 0.15, 0.068  # inches


def room_for(labels: Iterable[str]) -> float:
    """The margin that the longest line of these tick labels needs."""
    return 0.25 + CHARACTER * max((len(line) for label in labels for line in label.splitlines()), default=0)


class Margins(LayoutEngine):
    """For a grid of panels whose labels have a known length. Each panel gets these margins, in inches.

    `above`, `before` and `after` are further room at the top, left and right of the whole figure.
    """

    _adjust_compatible = True  # these two are what Matplotlib asks of a subclass
    _colorbar_gridspec = True

    def __init__(
        self,
        left: float = 0.6,
        right: float = 0.12,
        top: float = 0.1,
        bottom: float = 0.55,
        above: float = 0,
        before: float = 0,
        after: float = 0,
    ) -> None:
        super().__init__()
        self.sides, self.above, self.before, self.after = (left, right, top, bottom), above, before, after

    def execute(self, fig: Figure) -> None:
        (width, height), (left, right, top, bottom) = fig.get_size_inches(), self.sides
        below = FOOTNOTE_LINE * len(fig.get_supxlabel().splitlines())
        rows, columns = fig.axes[0].get_gridspec().get_geometry()  # type: ignore[union-attr]
        fig.subplots_adjust(
            left=(self.before + left) / width,
            right=1 - (self.after + right) / width,
            top=1 - (self.above + top) / height,
            bottom=(below + bottom) / height,
            wspace=(left + right) / ((width - self.before - self.after) / columns - left - right),
            hspace=(top + bottom) / ((height - self.above - below) / rows - top - bottom),
        )
