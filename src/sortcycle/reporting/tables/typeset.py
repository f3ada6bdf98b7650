"""A table for readers: in a terminal, a notebook, LaTeX and CSV. Users' text stays text in each."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill
from typing import Any

import pandas as pd

from sortcycle.files import write_text
from sortcycle.reporting.labels import cell, is_numeric
from sortcycle.reporting.symbols import as_html, as_plain
from sortcycle.reporting.tables import latex

WIDTH = 110


def _as_text(frame: pd.DataFrame) -> str:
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
    title: str
    panels: Mapping[str, pd.DataFrame]  # by heading; a lone panel's is empty
    note: str = ""
    data: pd.DataFrame | None = None  # the numbers for the CSV file, if the panels do not hold them as they are
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        warnings = [fill(f"WARNING: {as_plain(text)}", WIDTH) for text in self.warnings]
        panels = (f"{as_plain(heading)}\n{_as_text(frame)}".lstrip("\n") for heading, frame in self.panels.items())
        return "\n\n".join(filter(None, [as_plain(self.title), *warnings, *panels, fill(as_plain(self.note), WIDTH)]))

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{as_html(self.title)}</b></p>"]
        parts += [f"<p><b>Warning.</b> {as_html(text)}</p>" for text in self.warnings]
        for heading, frame in self.panels.items():
            parts += [f"<p><i>{as_html(heading)}</i></p>"] * bool(heading) + [html_table(frame)]
        return "\n".join([*parts, f"<p><small>{as_html(self.note)}</small></p>"])

    def to_latex(self, label: str | None = None, bare: bool = False) -> str:
        """A float with its caption, label and note; or, if `bare`, only the tabular. It needs booktabs."""
        if bare:
            return latex.tabulars(self.panels)
        label = label or f"tab:{re.sub(r'[^a-z0-9]+', '-', as_plain(self.title).lower()).strip('-')}"
        return latex.whole_table(self.title, self.panels, self.note, label)

    def to_frame(self) -> pd.DataFrame:
        """Every panel in one table, with numbers at full precision."""
        frame = pd.concat(self.panels, names=["Panel"]).reset_index("Panel") if self.data is None else self.data
        frame = frame.drop(columns="Panel") if self.data is None and len(self.panels) == 1 else frame
        plain = frame.map(lambda value: as_plain(value) if isinstance(value, str) else value) if len(frame) else frame
        return plain.rename(columns=as_plain).reset_index(drop=True)

    def to_csv(self) -> str:
        return self.to_frame().map(inert).rename(columns=inert).to_csv(index=False, lineterminator="\n")


def write_tables(tables: Mapping[str, Table], paths: Iterable[Path], scope: str = "") -> None:
    """Each path's name picks the table, and its ending the format. `scope` keeps labels apart in one document."""
    for path in paths:
        table = tables[name := path.stem.removesuffix("_tabular")]
        own = re.sub(r"[^A-Za-z0-9_.-]", lambda char: f"u{ord(char[0]):x}", scope)
        label = ":".join(filter(None, ["tab", own, name.replace("_", "-")]))
        write_text(path, table.to_csv() if path.suffix == ".csv" else table.to_latex(label, bare=name != path.stem))
