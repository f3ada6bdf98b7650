"""The look of every figure."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from io import BytesIO
from math import ceil
from pathlib import Path
from textwrap import fill
from typing import Any

import matplotlib as mpl
import pypdfium2
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from sortcycle.files import replacing

# Okabe and Ito's colours, which differ in grey scale and to colour-blind readers.
BLUE, RED, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#6B6B6B"
PAGE_WIDTH = 7.0  # inches
POINTS_PER_INCH = 72

STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titley": 1.0,  # fixed, which spares measuring the axes
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.hinting": "none",  # so that the layout fits the PDF
    "figure.dpi": 200,
    "figure.constrained_layout.w_pad": 0.06,
    "figure.constrained_layout.h_pad": 0.06,
    "figure.constrained_layout.hspace": 0.07,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "ps.fonttype": 42,  # or Matplotlib embeds each font twice in a PDF
}


@contextmanager
def styled() -> Iterator[None]:
    """Our look. It takes nothing from the user's set-up of Matplotlib, and leaves that as it was."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(STYLE)
        yield


class _Figure(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        """In our style, whoever calls it: that is what keeps Type 3 fonts out of a PDF."""
        with styled():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """So that a notebook shows it, whether or not pyplot has been used."""
        self.savefig(picture := BytesIO(), format="png", dpi=110)
        return picture.getvalue()


def blank(height: float, width: float = PAGE_WIDTH) -> Figure:
    return _Figure(figsize=(width, height), layout="constrained")


def panels(count: int, columns: int, height: float, width: float = PAGE_WIDTH) -> tuple[Figure, list[Axes]]:
    """`height` is that of each row."""
    columns = min(columns, count)
    rows = ceil(count / columns)
    figure = blank(height * rows, width)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def plain(text: str, width: int = 135, lines: int | None = 4) -> str:
    """Users' text, wrapped and kept from being read as mathematics."""
    return fill(text, width, max_lines=lines).replace("$", r"\$")


def footnote(figure: Figure, text: str) -> None:
    figure.supxlabel(plain(text), x=0.01, ha="left", fontsize=8, color=GREY)


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=1)


def say(axes: Axes, text: str) -> None:
    """In place of a plot that has nothing to show."""
    axes.text(0.5, 0.5, text, ha="center", va="center", color=GREY, transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])


def absent() -> Figure:
    """In place of a figure that its rule draws for most scenarios, but that this one does not have."""
    with styled():
        figure, (axes,) = panels(1, 1, height=0.6)
        say(axes, "This figure does not apply to this scenario.")
        axes.set_axis_off()
    return figure


def _lay_out(figure: Figure) -> None:
    """Once for every format. Measuring text is most of a figure's cost, so nothing is measured that need not be."""
    FigureCanvasAgg(figure)  # or each measurement would set up a renderer of its own
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():
                axis.set_label_coords(0.5, 0.5)  # or Matplotlib would measure every tick to place it
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)


def save(figure: Figure, paths: Iterable[Path]) -> None:
    """As PDF or PNG, by each path's ending, with no date inside, so that a rerun gives the same bytes.

    The PNG is a picture of the PDF, which takes a tenth of the time of drawing the figure again.
    """
    with styled():
        _lay_out(figure)
        figure.savefig(drawn := BytesIO(), format="pdf", metadata={"CreationDate": None})
    for path in paths:
        with replacing(path) as partial:
            if path.suffix == ".pdf":
                partial.write_bytes(drawn.getvalue())
                continue
            with closing(pypdfium2.PdfDocument(drawn.getvalue())) as document:
                picture = document[0].render(scale=figure.dpi / POINTS_PER_INCH).to_pil()
                picture.save(partial, "png", compress_level=2, dpi=(figure.dpi, figure.dpi))
