"""Caveats beneath a figure, so that they go wherever it is pasted."""

from collections.abc import Iterable, Mapping
from textwrap import wrap

from matplotlib.figure import Figure

from sortcycle.notes import Note
from sortcycle.reporting.figures.margins import FOOTNOTE_LINE
from sortcycle.reporting.figures.style import GREY
from sortcycle.reporting.symbols import as_unicode
from sortcycle.reporting.wording import facts

CHARACTERS_PER_INCH = 19  # of a footnote's type


def state(figure: Figure, caveats: Iterable[Note], labels: Mapping[str, str] | None = None) -> Figure:
    """They continue the footnote. The figure grows by the lines that they take, so that its panels keep their size."""
    if text := facts(caveats, labels):
        width, height = figure.get_size_inches()
        lines = wrap(f"Caveat: {as_unicode(text)}", int(CHARACTERS_PER_INCH * width))
        figure.set_size_inches(width, height + FOOTNOTE_LINE * len(lines))
        footnote = [*figure.get_supxlabel().splitlines(), *(line.replace("$", r"\$") for line in lines)]
        figure.supxlabel("\n".join(footnote), x=0.01, ha="left", fontsize=8, color=GREY)
    return figure


def with_notes_apart(figure: Figure, shown: bool) -> Figure:
    """The footnote, caveats and all, becomes the figure's `notes`. Unless `shown`, it leaves the picture."""
    lines = figure.get_supxlabel().splitlines()
    figure.notes = " ".join(lines).replace(r"\$", "$")  # type: ignore[attr-defined]
    if lines and not shown:
        width, height = figure.get_size_inches()
        figure.supxlabel("").set_in_layout(False)
        figure.set_size_inches(width, height - FOOTNOTE_LINE * len(lines))
    return figure
