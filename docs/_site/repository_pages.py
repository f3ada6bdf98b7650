"""Let the pages be written for the repository, and add here what only the site needs."""

from pathlib import PurePosixPath

from sphinx.application import Sphinx

NOTEBOOK = "This page is a notebook, which ran when the manual was built. You can download it as {{nb-download}}`{}`."


def adapt(app: Sphinx, page: str, source: list[str]) -> None:
    """Lead links to the data's README to the page that includes it, and offer each tutorial as a notebook."""
    source[0] = source[0].replace("](../data/README.md", "](bundled-data.md")
    source[0] = source[0].replace("](../../data/README.md", "](../bundled-data.md")
    if page.startswith("tutorials/"):
        offer = NOTEBOOK.format(f"{PurePosixPath(page).name}.ipynb")
        source[0] = source[0].replace("\n\n## ", f"\n\n{offer}\n\n## ", 1)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", adapt)
    return {"parallel_read_safe": True}
