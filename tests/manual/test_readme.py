"""The README's numbers are the report's, its notebook works, and it leads to every page."""

import nbformat
import pytest
from nbclient import NotebookClient

from helpers import scenario
from manual.pages import PAGES, examples, says, text_of
from sortcycle.reporting.tables.replication import count_of, printed_results

PAGE = "../README.md"


def test_the_printed_results():
    published, reconstructed = scenario("published"), scenario("reconstructed")
    total = len(printed_results(reconstructed))
    says(PAGE, "We reproduce {} of the paper's {} printed results", count_of(reconstructed), total)
    says(PAGE, "and {} at its printed parameters", count_of(published))
    says(PAGE, "`alpha` = {alpha:g} and `xi` = {xi:g}".format(**published.parameters))
    says(PAGE, "need {alpha:g} and {xi:g}".format(**reconstructed.parameters))
    tfp = published["fit"].set_index("moment").loc["tfp_std"]
    says(PAGE, "is {:.0f} times as volatile", tfp["model"] / tfp["data"])


@pytest.mark.slow
def test_the_notebook_shows_a_table_and_a_figure_and_writes_no_file(tmp_path):
    cells = [nbformat.v4.new_code_cell(code) for code in (*examples(PAGE, "python"), 'result.plot("irf")')]
    notebook = nbformat.v4.new_notebook(cells=cells)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    (table,), (figure,) = (cell.outputs for cell in notebook.cells)
    assert "<var>ψ</var>" in table.data["text/html"]
    assert "image/png" in figure.data
    assert not list(tmp_path.iterdir())


def test_it_leads_to_every_page():
    assert [page for page in PAGES[1:] if f"(docs/{page})" not in text_of(PAGE)] == ["bundled-data.md", "index.md"]


def test_the_manual_stays_short():
    assert sum(len(text_of(page).split()) for page in PAGES) < 35_000
