"""Tables in LaTeX. Headings and long text wrap, and columns that would not fit go beneath: nothing is shrunk."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from string import ascii_uppercase
from textwrap import wrap
from typing import NamedTuple

import pandas as pd

from sortcycle.reporting.labels import cell, is_numeric
from sortcycle.reporting.symbols import CLOSE, MARK, OPEN, SCENARIO, rendered, sym, tex

ROWS_ON_A_PAGE = 44
# In ems of the table's type: the line of a plain article, a typical character, and the space between columns.
LINE, CHARACTER, GAP = 37, 0.51, 0.87
WIDTHS = dict.fromkeys(" .,:;()[]fijlt", 0.33) | dict.fromkeys(f"−%mw{ascii_uppercase}", 0.77)
BOLD = 1.15  # how much wider that type is
WIDEST_TEXT, NARROWEST_TEXT = 19, 10
SIZE = r"\small\setlength{\tabcolsep}{4pt}"

WORD = re.compile(rf"(?:{OPEN}[^{CLOSE}]*{CLOSE}|\S)+")
MATHEMATICS = re.compile(r"(\$(?=\S)[^$]+(?<=\S)\$)(?!\d)")  # so that "$5 or $6" is none
LATEX_TEXT = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", '"': "''", "`": "{}`",
    "−": "$-$", "–": "--", "—": "---", "’": "'", "‘": "{}`", "“": "``", "”": "''",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "Æ": r"\AE{}",
    "®": r"\textregistered{}", "€": r"\texteuro{}", "£": r"\pounds{}", "×": r"$\times$",
    "†": r"\dag{}", "≥": r"$\geq$", "≤": r"$\leq$", "≠": r"$\neq$", "≈": r"$\approx$", "±": r"$\pm$",
    "→": r"$\to$", "²": "$^2$", "Δ": r"$\Delta$", "…": r"\dots{}",
}  # fmt: skip
LATEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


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


def _escaped(words: str) -> str:
    return "".join(map(_latex_character, words))


def latex_text(text: str) -> str:
    tidy = " ".join(unicodedata.normalize("NFC", text).split())
    return rendered(tidy, _escaped, lambda name: name if name.startswith("$") else f"${tex(name)}$", _column_name)


def _column_name(name: str) -> str:
    return latex_caption(name) if MATHEMATICS.search(name) else rf"\texttt{{{_escaped(name)}}}"


def with_formulas(heading: str) -> str:
    """The user's own, with its mathematics marked, and kept from being wrapped."""
    return MATHEMATICS.sub(lambda formula: sym(formula[0].replace(" ", "\N{NO-BREAK SPACE}")), heading)


def latex_caption(text: str) -> str:
    """The user's own: text stays text, but for what stands between a pair of dollar signs."""
    parts = MATHEMATICS.split(" ".join(text.split()))
    spaced = (f"{part[:1].isspace() * ' '}{latex_text(part)}{part[-1:].isspace() * ' '}" for part in parts[::2])
    return "".join(words + formula for words, formula in zip(spaced, [*parts[1::2], ""], strict=True))


def _as_wide(mark: re.Match[str]) -> str:
    """Letters that take about the room of a symbol, or of a scenario's name."""
    return "x" * (len(mark[1]) if mark[1].startswith(SCENARIO) else min(len(mark[1]), 2 + 3 * mark[1].count(" ")))


@cache
def _ems(text: str) -> float:
    shown = MARK.sub(_as_wide, text)
    return sum(WIDTHS.get(char, CHARACTER) for char in shown)


class _Column(NamedTuple):
    heading: str
    cells: list[str]
    numeric: bool

    @property
    def natural(self) -> float:
        """With the heading on as many lines as it has words."""
        return max(map(_ems, [*self.cells, *self.heading.split(), " "]))

    def width(self, limit: float) -> float:
        return self.natural if self.numeric else min(self.natural, limit)

    def run_on(self, limit: float) -> "_Column":
        """A long label continues in an empty cell beneath it, so that a number stays right above its error."""
        cells = list(self.cells)
        for row in (row for row in range(len(cells) - 1) if self.cells[row] and not self.cells[row + 1]):
            words = WORD.findall(cells[row])
            fit = max((n for n in range(1, len(words) + 1) if _ems(" ".join(words[:n])) <= limit), default=1)
            cells[row : row + 2] = " ".join(words[:fit]), " ".join(words[fit:])
        return self._replace(cells=cells)

    def alignment(self, limit: float) -> str:
        return "r" if self.numeric else "l" if self.natural <= limit else f"p{{{limit:.1f}em}}"

    def head(self, limit: float) -> str:
        if _ems(self.heading) <= self.width(limit) or self.alignment(limit).startswith("p"):
            return latex_text(self.heading)
        lines = wrap(self.heading, int(self.width(limit) / CHARACTER), break_long_words=False, break_on_hyphens=False)
        side, breaks = self.alignment(limit), r"\\"
        return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{breaks.join(map(latex_text, lines))}\end{{tabular}}"

    def entry(self, row: int, limit: float) -> str:
        text = latex_text(self.cells[row])
        return rf"\raggedright\let\\\tabularnewline {text}" if text and self.alignment(limit).startswith("p") else text


def _total(columns: Iterable[_Column], limit: float) -> float:
    return sum(column.width(limit) + GAP for column in columns)


def _blocks(frame: pd.DataFrame) -> Iterator[list[_Column]]:
    """As few, as even groups of columns as fit the line, each led by the first column."""
    first, *rest = (_Column(str(name), list(map(cell, own)), is_numeric(own)) for name, own in frame.items())
    for count in range(1, len(rest) + 2):
        size = max(-(-len(rest) // count), 1)
        blocks = [[first, *rest[at : at + size]] for at in range(0, max(len(rest), 1), size)]
        if size == 1 or all(_total(block, NARROWEST_TEXT) <= LINE for block in blocks):
            yield from blocks
            return


class _Part(NamedTuple):
    alignments: str
    head: list[str]
    body: list[str]
    lines: int  # that it takes on the page
    columns: int
    ems: float


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _parts(panels: Mapping[str, pd.DataFrame]) -> Iterator[_Part]:
    for heading, frame in panels.items():
        for i, columns in enumerate(_blocks(frame)):
            fitting = (limit for limit in range(WIDEST_TEXT, NARROWEST_TEXT, -1) if _total(columns, limit) <= LINE)
            limit = next(fitting, NARROWEST_TEXT)
            columns[0] = columns[0].run_on(limit)
            rows = [row for row in range(len(frame)) if any(column.cells[row] for column in columns)]
            name = heading + (" (continued)" if i else "")
            side = "l" if BOLD * _ems(name) < LINE else f"p{{{LINE - GAP:.1f}em}}"
            bold = rf"\textbf{{{latex_text(name)}}}"
            title = [_row([rf"\multicolumn{{{len(columns)}}}{{{side}}}{{{bold}}}"])] if heading else []
            head = [*title, r"\toprule", _row(column.head(limit) for column in columns), r"\midrule"]
            body = [_row(column.entry(row, limit) for column in columns) for row in rows]
            lines = sum(1 + max(int(_ems(c.cells[row]) // (c.width(limit) + 0.1)) for c in columns) for row in rows)
            alignments, ems = "".join(column.alignment(limit) for column in columns), _total(columns, limit)
            yield _Part(alignments, head, [*body, r"\bottomrule"], lines + 4, len(columns), ems)


def _stacked(parts: Iterable[_Part]) -> str:
    typeset = (
        "\n".join([rf"{{{SIZE}\begin{{tabular}}{{{part.alignments}}}", *part.head, *part.body, r"\end{tabular}}"])
        for part in parts
    )
    return "\n\\par\\medskip\n".join(typeset) + "\n"


def tabulars(panels: Mapping[str, pd.DataFrame], caveats: str = "") -> str:
    """With no float, caption or note, for a table environment of the user's own. Caveats are its last row."""
    parts = list(_parts(panels))
    if caveats:
        last, text = parts[-1], rf"\footnotesize\raggedright {latex_text(caveats)}"
        width = min(0.95 * last.ems, LINE) - GAP  # short of the estimate, so that it does not stretch a column
        last.body.append(_row([rf"\multicolumn{{{last.columns}}}{{p{{{width:.1f}em}}}}{{{text}}}"]))
    return _stacked(parts)


def _floats(title: str, label: str, parts: list[_Part], note: str, room: int) -> Iterator[str]:
    """As many parts in each as fit a page. They share one number, and each has the note, since they may drift apart."""
    pages: list[list[_Part]] = [[]]
    for part in parts:
        if sum(each.lines for each in (*pages[-1], part)) > room:
            pages.append([])
        pages[-1].append(part)
    for i, page in enumerate(pages):
        caption = (
            rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} (continued)}}"
            if i
            else rf"\caption{{{title}}}\label{{{label}}}"
        )
        yield from (
            r"\begin{table}[htbp]",
            r"\centering",
            caption,
            r"\medskip",
            _stacked(page) + r"\par\medskip",
            note,
            r"\end{table}",
        )


def _longtables(title: str, label: str, parts: list[_Part], note: str) -> Iterator[str]:
    for i, part in enumerate(parts):
        first = [_row([rf"\caption{{{title}}}\label{{{label}}}"])] if i == 0 else []
        yield from [r"\addtocounter{table}{-1}"] if i > 0 else []  # a longtable takes a number even with no caption
        yield rf"{{{SIZE}\begin{{longtable}}{{{part.alignments}}}"
        yield from (*first, *part.head, r"\endfirsthead", *part.head, r"\endhead", *part.body, r"\end{longtable}}")
    yield note


def _room(note: str) -> int:
    return ROWS_ON_A_PAGE - len(note) // 80


def fits_one_float(panels: Mapping[str, pd.DataFrame], note: str) -> bool:
    """With a margin for each panel's heading and rules."""
    return sum(part.lines + 2 for part in _parts(panels)) <= _room(note)


def whole_table(title: str, panels: Mapping[str, pd.DataFrame], note: str, label: str) -> str:
    """Floats, or longtables if a panel is longer than a page. `title` is already in LaTeX."""
    parts, room = list(_parts(panels)), _room(note)
    end = rf"{{\footnotesize\raggedright {latex_text(note)}\par}}"
    fits = all(part.lines <= room for part in parts)
    lines = _floats(title, label, parts, end, room) if fits else _longtables(title, label, parts, end)
    return "\n".join([r"% Needs \usepackage{booktabs,longtable}", *lines, ""])
