"""Let pages and docstrings be written for the repository, and add here what only the site needs."""

from pathlib import PurePosixPath

from pygments.lexers.python import PythonLexer
from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config, GoogleDocstring

NOTEBOOK = "This page is a notebook, which ran when the manual was built. You can download it as {{nb-download}}`{}`."


def adapt(app: Sphinx, page: str, source: list[str]) -> None:
    """Lead links to the data's README to the page that includes it, and offer each tutorial as a notebook."""
    source[0] = source[0].replace("](../data/README.md", "](bundled-data.md")
    source[0] = source[0].replace("](../../data/README.md", "](../bundled-data.md")
    if page.startswith("tutorials/"):
        offer = NOTEBOOK.format(f"{PurePosixPath(page).name}.ipynb")
        source[0] = source[0].replace("\n\n## ", f"\n\n{offer}\n\n## ", 1)


def read_sections(app: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]) -> None:
    """Understand `Args:`. Napoleon as an extension would also take a property's words before a colon for its type."""
    if what in ("class", "function", "method"):
        lines[:] = GoogleDocstring(lines, Config()).lines()


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_lexer("snakemake", PythonLexer)
    app.connect("source-read", adapt)
    app.connect("autodoc-process-docstring", read_sections)
    return {"parallel_read_safe": True}
