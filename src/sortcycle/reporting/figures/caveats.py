"""Caveats beneath a figure, so that they go wherever it is pasted."""

from collections.abc import Iterable, Mapping
from textwrap import wrap

from matplotlib.figure import Figure

from sortcycle.notes import Caveat
from sortcycle.reporting.figures.style import RED
from sortcycle.reporting.symbols import as_unicode
from sortcycle.reporting.wording import facts

FONT_SIZE = 8
CHARACTERS_PER_INCH, LINE_HEIGHT, MARGIN = 19, 0.135, 0.06  # the last two in inches


def state(figure: Figure, caveats: Iterable[Caveat], labels: Mapping[str, str] | None = None) -> Figure:
    """The figure grows by the lines that they take, so that its panels keep their size."""
    if not (text := facts(caveats, labels)):
        return figure
    width, height = figure.get_size_inches()
    lines = wrap(f"Caveat: {as_unicode(text)}", int(CHARACTERS_PER_INCH * width))
    total = height + LINE_HEIGHT * len(lines) + MARGIN
    figure.set_size_inches(width, total)
    figure.get_layout_engine().set(rect=(0, 1 - height / total, 1, height / total))  # type: ignore[union-attr,call-arg]
    look = {"fontsize": FONT_SIZE, "color": RED, "va": "bottom", "parse_math": False, "in_layout": False}
    figure.text(0.01, MARGIN / total, "\n".join(lines), **look)  # type: ignore[arg-type]
    return figure
