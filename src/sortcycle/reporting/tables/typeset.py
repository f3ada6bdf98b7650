"""A table for readers: in a terminal, a notebook, LaTeX and CSV. Users' text stays text in each."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import fill
from typing import Any
from warnings import warn

import pandas as pd

from sortcycle.errors import SortcycleError
from sortcycle.files import PathLike, write_for_user, write_text
from sortcycle.notes import Note, attach
from sortcycle.reporting.labels import cell, is_numeric
from sortcycle.reporting.symbols import as_html, as_plain
from sortcycle.reporting.tables import latex
from sortcycle.reporting.wording import facts, sentences

WIDTH = 110
FILE_NAME = re.compile(r"\.(tex|latex|ltx|txt|csv|pdf)$|^[~.]*/", re.IGNORECASE)


def as_text(frame: pd.DataFrame) -> str:
    columns = []
    for name, values in frame.items():
        cells = [as_plain(text) for text in (str(name), *map(cell, values))]
        width, align = max(map(len, cells)), str.rjust if is_numeric(values) else str.ljust
        columns.append([align(text, width) for text in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def html_table(frame: pd.DataFrame) -> str:
    sides = ["right" if is_numeric(values) else "left" for _, values in frame.items()]

    def row(tag: str, values: Iterable[Any]) -> str:
        cells = zip(sides, map(cell, values), strict=True)
        line = "".join(f'<{tag} style="text-align:{side}">{as_html(text)}</{tag}>' for side, text in cells)
        return f"<tr>{line}</tr>"

    body = "\n".join(row("td", values) for values in frame.itertuples(index=False))
    return f"<table><thead>{row('th', map(str, frame.columns))}</thead><tbody>\n{body}\n</tbody></table>"


def inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A table for readers. It prints in a terminal and a notebook, and its caveats go with it into every format."""

    title: str
    panels: Mapping[str, pd.DataFrame]  # by heading; a lone panel's is empty
    footnote: str = ""  # what a reader of a paper needs, in a line or two
    data: pd.DataFrame | None = None  # the numbers for the CSV file, if the panels do not hold them as they are
    warned: tuple[Note, ...] = ()  # what stands above it when it is printed
    caveats: tuple[Note, ...] = ()
    details: str = ""  # the rest of the footnote, which LaTeX leaves out
    labels: Mapping[str, str] = field(default_factory=dict)  # of the moments that a caveat may name

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.warned))

    def _said(self) -> list[tuple[str, str]]:
        """Each once behind its heading, the warnings first."""
        warned = {warning.fact for warning in self.warned}
        milder = (("Caveat", str(caveat)) for caveat in self.caveats if caveat.fact not in warned)
        return [*(("Warning", str(warning)) for warning in self.warned), *milder]

    def __repr__(self) -> str:
        said = "\n".join(fill(f"{kind.upper()}: {as_plain(text)}", WIDTH) for kind, text in self._said())
        panels = (f"{as_plain(heading)}\n{as_text(frame)}".lstrip("\n") for heading, frame in self.panels.items())
        note = fill(as_plain(sentences(self.footnote, self.details)), WIDTH)
        return "\n\n".join(filter(None, [as_plain(self.title), said, *panels, note]))

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{as_html(self.title)}</b></p>"]
        parts += [f"<p><b>{kind}.</b> {as_html(text)}</p>" for kind, text in self._said()]
        for heading, frame in self.panels.items():
            if heading:
                parts.append(f"<p><i>{as_html(heading)}</i></p>")
            parts.append(html_table(frame))
        return "\n".join([*parts, f"<p><small>{as_html(sentences(self.footnote, self.details))}</small></p>"])

    def _panels_in_latex(self, note: str) -> Mapping[str, pd.DataFrame]:
        return self.panels

    def to_latex(
        self, label: str | None = None, bare: bool = False, *, path: PathLike | None = None, caption: str | None = None
    ) -> str:
        """The table in LaTeX, which needs the packages booktabs and longtable.

        Args:
            label: The name by which the paper refers to the table. By default it is made from the name of the
                file, so that "estimates.tex" gives "tab:estimates", or else from the caption.
            bare: Give only the tabular and its caveats, for a table environment of your own.
            path: A file to which the text is also written.
            caption: Replaces the title. It is set as plain text, but for mathematics between dollar signs.
        """
        if isinstance(label, os.PathLike) or FILE_NAME.search(str(label)):
            advice = f"To write a file, call to_latex(path={os.fspath(label or '')!r})."
            warn(
                f"The first argument of to_latex is the table's label, but {label} looks like a file. {advice}",
                stacklevel=2,
            )
        caveats = facts(self.caveats, self.labels)
        note = sentences(self.footnote, caveats)
        if bare and caption is not None:
            raise SortcycleError("A bare tabular has no caption. Leave out either `bare` or `caption`.")
        if bare:
            return write_for_user(path, latex.tabulars(self._panels_in_latex(note), caveats))
        name = Path(path).stem if path is not None else caption or as_plain(self.title)
        label = label or f"tab:{re.sub(r'[^a-z0-9]+', '-', name.lower()).strip('-')}"
        title = latex.latex_text(self.title) if caption is None else latex.latex_caption(caption)
        return write_for_user(path, latex.whole_table(title, self._panels_in_latex(note), note, label))

    def to_frame(self) -> pd.DataFrame:
        """Every panel in one DataFrame, with numbers at full precision. Any caveats are in its `attrs`."""
        frame = pd.concat(self.panels, names=["Panel"]).reset_index("Panel") if self.data is None else self.data
        frame = frame.drop(columns="Panel") if self.data is None and len(self.panels) == 1 else frame
        plain = frame.map(lambda value: as_plain(value) if isinstance(value, str) else value) if len(frame) else frame
        plain = plain.rename(columns=as_plain).reset_index(drop=True)
        attach(plain, self.caveats)
        return plain

    def to_csv(self, path: PathLike | None = None) -> str:
        """The numbers at full precision, with any caveats in a last column. They are also written to `path`."""
        frame = self.to_frame()
        if self.caveats and "caveats" not in frame:  # a table of several scenarios has them row by row
            frame = frame.assign(caveats=as_plain(" ".join(caveat.fact for caveat in self.caveats)))
        return write_for_user(path, frame.map(inert).rename(columns=inert).to_csv(index=False, lineterminator="\n"))


def write_tables(tables: Mapping[str, Table], paths: Iterable[Path], scope: str = "") -> None:
    """Each path's name picks the table, and its ending the format. `scope` keeps labels apart in one document."""
    for path in paths:
        table = tables[name := path.stem.removesuffix("_tabular")]
        own = re.sub(r"[^A-Za-z0-9_.-]", lambda char: f"u{ord(char[0]):x}", scope)
        label = ":".join(filter(None, ["tab", own, name.replace("_", "-")]))
        write_text(path, table.to_csv() if path.suffix == ".csv" else table.to_latex(label, bare=name != path.stem))
