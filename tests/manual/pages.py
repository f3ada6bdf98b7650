"""Hold the manual's numbers to those that the code produces.

A test computes a number and quotes the words around it:

    says("capital.md", "`delta` is {:.3f}, with a standard error of {:.3f}", estimate, error)
    says("differences.md", "| Wages, boom | 0.7901 | {:.4f} | {:.4f} |", *variances)
"""

import re
from pathlib import Path
from string import Formatter

from sortcycle.locations import ROOT

DOCS = ROOT / "docs"
PAGES = ["../README.md", *sorted(page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md"))]
NAMES_A_FILE = re.compile(r"# (\w+\.\w+)\n")


def text_of(page):
    """A page by its path under docs/. The README is "../README.md"."""
    return (DOCS / page).read_text(encoding="utf-8")


def _plain(text):
    return " ".join(text.replace("−", "-").split())


def says(page, template, *values):
    """Assert that the page holds `template.format(*values)`, whatever its line breaks and kind of minus sign."""
    text, wanted = _plain(text_of(page)), _plain(template.format(*values))
    if re.search(rf"(?<!\d)(?<!\d\.){'(?<!-)' * wanted[0].isdigit()}{re.escape(wanted)}(?!\.?\d)", text):
        return
    parts = Formatter().parse(_plain(template))
    any_numbers = "".join(re.escape(words) + r"\S+" * (field is not None) for words, field, _, _ in parts)
    found = re.search(any_numbers, text)
    instead = f"It says: {found[0]}" if found else "It has no such passage."
    raise AssertionError(f"{page} should say: {wanted}\n{instead}")


def examples(page, language):
    """The page's blocks of code in this language, in order."""
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def runnable(page, language):
    """Those of its examples that do not follow a line `<!-- not run: why -->`."""
    blocks = rf"^(<!-- not run.*?-->\n+)?```{language}\n((?s:.*?))^```"
    return [code for excused, code in re.findall(blocks, text_of(page), re.MULTILINE) if not excused]


def save_files(page):
    """Write each example whose first line is a file's name, such as `# mine.py`, to that file."""
    for code in examples(page, r"\w+"):
        if named := NAMES_A_FILE.match(code):
            Path(named[1]).write_text(code, encoding="utf-8")


def run_examples(page):
    """Run the page's Python in order, in the working directory, and return the names that it defines."""
    save_files(page)
    names = {}
    for code in runnable(page, "python"):
        if not NAMES_A_FILE.match(code):
            exec(code, names)
    return names
