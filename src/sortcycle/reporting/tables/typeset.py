"""A table, written as LaTeX and as CSV. Text stays text in both."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from textwrap import fill
from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype

from sortcycle.files import write_text
from sortcycle.reporting.labels import TEX, cell

SYMBOL_COLUMNS = ("Parameter", "Shock")
ROWS_ON_A_PAGE = 42

LATEX_TEXT = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", '"': "''", "`": "{}`",
    "−": "$-$", "–": "--", "—": "---", "’": "'", "‘": "{}`", "“": "``", "”": "''",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "Æ": r"\AE{}",
    "®": r"\textregistered{}", "€": r"\texteuro{}", "£": r"\pounds{}", "×": r"$\times$",
}  # fmt: skip
LATEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    title: str
    panels: Mapping[str, pd.DataFrame]  # by heading; a lone panel's is empty
    note: str = ""

    def __repr__(self) -> str:
        parts = (
            f"{heading}\n{frame.map(cell).to_string(index=False)}"
            if heading
            else frame.map(cell).to_string(index=False)
            for heading, frame in self.panels.items()
        )
        return "\n\n".join(filter(None, [self.title, *parts, fill(self.note, 110)]))

    def to_html(self, warnings: Iterable[str] = ()) -> str:
        parts = [f"<p><b>Warning.</b> {escape(text)}</p>" for text in warnings] + [
            f"<p><b>{escape(self.title)}</b></p>"
        ]
        for heading, frame in self.panels.items():
            parts += [f"<p><i>{escape(heading)}</i></p>"] * bool(heading) + [frame.map(cell).to_html(index=False)]
        return "\n".join([*parts, f"<p><small>{escape(self.note)}</small></p>"])

    def _repr_html_(self) -> str:
        return self.to_html()

    def to_latex(self) -> str:
        return to_latex(self)


def _latex_character(char: str) -> str:
    base, *marks = list(unicodedata.normalize("NFD", char))
    greek = re.fullmatch(r"GREEK SMALL LETTER (?!OMICRON)([A-Z]+)", unicodedata.name(char, ""))
    if char in LATEX_TEXT:
        return LATEX_TEXT[char]
    if char.isascii() and char.isprintable():
        return char
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in LATEX_ACCENTS:
        return f"\\{LATEX_ACCENTS[marks[0]]}{{{base}}}"
    if greek:
        return f"$\\{greek[1].lower().replace('lamda', 'lambda')}$"
    return f"(U+{ord(char):04X})"  # pdfLaTeX would stop at it


def latex_text(text: str) -> str:
    return "".join(map(_latex_character, " ".join(unicodedata.normalize("NFC", text).split())))


def _latex_row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _latex_cell(column: str, value: Any) -> str:
    return f"${TEX[value]}$" if column in SYMBOL_COLUMNS and value in TEX else latex_text(cell(value))


def _latex_panel(heading: str, frame: pd.DataFrame) -> tuple[str, list[str], list[str]]:
    """The column alignments, the lines of the head and the lines of the body."""
    alignments = "".join("r" if is_numeric_dtype(kind) else "l" for kind in frame.dtypes)
    title = _latex_row([rf"\multicolumn{{{len(alignments)}}}{{l}}{{\textbf{{{latex_text(heading)}}}}}"])
    head = [*([title] if heading else []), r"\toprule", _latex_row(map(latex_text, frame.columns)), r"\midrule"]
    body = [_latex_row(map(_latex_cell, frame.columns, row)) for row in frame.itertuples(index=False)]
    return alignments, head, [*body, r"\bottomrule"]


def to_latex(table: Table) -> str:
    """A float, or a longtable if it would not fit on a page."""
    panels = [_latex_panel(heading, frame) for heading, frame in table.panels.items()]
    caption, note = rf"\caption{{{latex_text(table.title)}}}", rf"{{\footnotesize {latex_text(table.note)}\par}}"
    lines = [r"% Needs \usepackage{booktabs,graphicx,longtable}"]
    if sum(len(body) for _, _, body in panels) > ROWS_ON_A_PAGE:
        for i, (alignments, head, body) in enumerate(panels):
            first = [_latex_row([caption])] * (i == 0) + [*head, r"\endfirsthead", *head, r"\endhead"]
            lines += [rf"{{\footnotesize\begin{{longtable}}{{{alignments}}}", *first, *body, r"\end{longtable}}"]
        return "\n".join([*lines, note, ""])
    lines += [r"\begin{table}[htbp]", r"\centering", caption, r"\medskip"]
    for alignments, head, body in panels:
        lines += [r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"]
        lines += [rf"\begin{{tabular}}{{{alignments}}}", *head, *body, r"\end{tabular}}\par\medskip"]
    return "\n".join([*lines, note, r"\end{table}", ""])


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def to_csv(table: Table) -> str:
    """Numbers keep every digit."""
    frame = pd.concat(table.panels, names=["Panel"]).reset_index("Panel")
    frame = frame if len(table.panels) > 1 else frame.drop(columns="Panel")
    return frame.map(_inert).rename(columns=_inert).to_csv(index=False, lineterminator="\n")


def write_tables(tables: Mapping[str, Table], paths: Iterable[str | Path]) -> None:
    """Each path's name picks the table, and its ending the format."""
    for path in map(Path, paths):
        write_text(path, {".tex": to_latex, ".csv": to_csv}[path.suffix](tables[path.stem]))
