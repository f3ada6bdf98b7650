"""The report in a real browser and the tables in real LaTeX, with awkward text in every label."""

import base64
import html
import json
import os
import re
import shutil
import subprocess
from contextlib import closing

import pypdfium2
import pytest

from helpers import Project
from sortcycle import load, read_result, side_by_side
from sortcycle.locations import BUNDLED_DATA
from sortcycle.reporting.documents.report import report_pages
from sortcycle.reporting.documents.scenario_page import scenario_page
from sortcycle.reporting.exhibits import TABLES_OF_EVERY_SCENARIO

pytestmark = pytest.mark.documents

AWKWARD = r"""=<script>document.title='run'</script> 50% & $x_1$ \input{x} #{a}~^ | é ψ "q" $(touch ran)"""
BROWSER_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
    *("--allow-file-access-from-files", "--virtual-time-budget=20000"),
)
# A frame gives the page an exact width, which a headless window does not below 500 pixels.
FRAME = """<iframe src="results/PAGE" style="width: WIDTHpx; border: 0" onload="
  const page = this.contentDocument;
  const links = [...page.links].map(link => link.getAttribute('href'));
  document.querySelector('pre').textContent = JSON.stringify({
    files: links.filter(link => link[0] != '#').map(decodeURIComponent),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    images: [...page.images].map(image => image.naturalWidth),
    scripts: page.scripts.length,
    requests: this.contentWindow.performance.getEntriesByType('resource').length,
    lost: links.filter(link => link[0] == '#' && !page.querySelector(link)).length,
    headings: [...page.querySelectorAll('h3')].map(heading => heading.textContent),
    text: page.body.textContent})"></iframe><pre></pre>"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder, file = tmp_path_factory.mktemp("documents"), "a&b <i> $(touch ran).csv"
    shutil.copy(BUNDLED_DATA / "pwt110_usa.csv", folder / file)
    mine = {"label": AWKWARD, "targets": {"tfp_std": "data"}, "shocks": {"active": ["z", "A"]}}
    labels = {"moments.tfp_std.label": AWKWARD, "data.series.gdp.label": AWKWARD, "data.series.tfp.file": file}
    sweep = {
        "sweep": {"grid": {"label": [f"{AWKWARD} {i}" for i in range(15)]}}
    }  # enough rows for a table of several pages
    project = Project(folder, labels | sweep | {"scenarios": {"né_2.b": mine}, "run": ["published", "né_2.b"]})
    project.call("run", "all", "sweep", "results/comparisons/published.vs.né_2.b")
    assert not list(folder.rglob("ran"))
    return project


def chromium(page, profile, *flags):
    flags = [*BROWSER_FLAGS, *flags, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
    command = [shutil.which("chromium") or "chromium-browser", *flags, page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=180, check=True).stdout


@pytest.mark.parametrize("width", [1280, 360])
@pytest.mark.parametrize("name", ["report.html", "appendix.html", "né_2.b/report.html"])
def test_a_page_in_chromium(project, name, width, tmp_path):
    frame = FRAME.replace("WIDTH", str(width)).replace("PAGE", name)
    (project.folder / "frame.html").write_text(f'<meta charset="utf-8">{frame}', encoding="utf-8")
    dom = chromium(project.folder / "frame.html", tmp_path, "--dump-dom")
    page = json.loads(html.unescape(re.search("<pre>(.*)</pre>", dom, re.DOTALL)[1]))
    assert (page["overflow"], page["scripts"], page["lost"]) == (0, 0, 0)
    assert page["files"]
    assert [file for file in page["files"] if not ((project / name).parent / file).is_file()] == []
    assert all(width > 500 for width in page["images"])
    assert AWKWARD in page["text"]
    assert not re.search(r"\b(nan|None|inf)\b", page["text"])
    if name == "report.html":
        numbers = [heading.partition(".")[0] for heading in page["headings"][:6]]
        assert numbers == ["Figure 1", "Figure 2", "Figure 3", "Table 1", "Table 2", "Figure 4"]
        assert (page["requests"], len(page["images"]) > 7) == (0, True)


def test_the_report_prints(project, tmp_path):
    chromium(project / "report.html", tmp_path, "--no-pdf-header-footer", f"--print-to-pdf={tmp_path / 'report.pdf'}")
    with closing(pypdfium2.PdfDocument(tmp_path / "report.pdf")) as document:
        text = " ".join(" ".join(page.get_textpage().get_text_range() for page in document).split())
        assert len(document) < 12
    assert all(words in text for words in ("Figure 1", "Our targets", "library checksum"))


def test_a_page_for_a_deposit_leaves_out_the_figures_of_withheld_series(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    r, evidence = load("results/published")._scenario, read_result("results/evidence.parquet")
    r.files |= {f"figures/{path.stem}": [path] for path in (project / "published/figures").glob("*.png")}
    picture = base64.b64encode(r.files["figures/wage_inequality"][0].read_bytes()).decode()
    reports = [
        report_pages([r], evidence, project / "", "code", held)["report.html"] for held in ([], ["wage_inequality"])
    ]
    assert [picture in page for page in reports] == [True, False]
    for whole, cut in (reports, [scenario_page(r, project / "", held) for held in ([], ["wage_inequality"])]):
        assert (cut.count("<img"), cut.count("is left out, since it plots data")) == (whole.count("<img") - 1, 1)
        assert "wage_inequality.p" not in cut


def test_every_latex_table_compiles(project, tmp_path):
    tables = sorted((project / "").rglob("*.tex"))
    assert len(tables) == 2 * (2 * len(TABLES_OF_EVERY_SCENARIO) + 5)
    texts = {path: path.read_text(encoding="utf-8") for path in tables}
    body = "\n\\clearpage\n".join(
        rf"\noindent {text}" if "_tabular" in path.name else text for path, text in texts.items()
    )
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}\setlength{\parindent}{0pt}"
    (tmp_path / "all.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "all"], cwd=tmp_path, capture_output=True, text=True, input="")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Float too large" not in done.stdout
    too_wide = re.findall(r"Overfull \\hbox \(([\d.]+)pt.*\n(.*)", done.stdout)
    assert not [line for width, line in too_wide if float(width) > 5 and "script" not in line]  # one word of AWKWARD
    labels = [label for text in texts.values() for label in re.findall(r"\\label\{(.*?)\}", text)]
    assert len(set(labels)) == len(labels) == len(tables) / 2
    for path, text in texts.items():
        assert not re.findall(r"[a-z]+\\_[a-z]\w*|Sandwich (?:from|to)|estimation\.", text), path


def test_labels_stay_text_in_csv_and_markdown(project):
    assert ",\"'=<script>" in (project / "published/tables/table2.csv").read_text(encoding="utf-8")
    readme = (project / "README.md").read_text(encoding="utf-8")
    assert r"\<script\>" in readme
    assert not re.search(r"(?<!\\)<", readme)


def test_three_columns_with_mathematics_compile_as_one_float(project, tmp_path):
    one, other = (load(project / name) for name in ("published", "né_2.b"))
    text = side_by_side({"50% & more": one, r"With $A$ and $\alpha = 0.3$": other, "$5 or $6": other}).to_latex()
    assert (text.count(r"\begin{table}"), r"$\alpha = 0.3$" in text, r"\$5" in text) == (1, True, True)
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{text}\end{{document}}", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True, text=True, input="")
    assert (done.returncode, "Float too large" in done.stdout) == (0, False), done.stdout[-2000:]
