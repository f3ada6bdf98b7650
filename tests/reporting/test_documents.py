"""The report in a real browser and the tables in real LaTeX, with awkward text in every label."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from helpers import Project
from sortcycle.locations import BUNDLED_DATA
from sortcycle.reporting.catalogue import TABLES

pytestmark = pytest.mark.documents

AWKWARD = r"""=<script>document.title='run'</script> 50% & $x_1$ \input{x} #{a}~^ | é ψ "q" $(touch ran)"""
BROWSER_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
    *("--allow-file-access-from-files", "--virtual-time-budget=20000", "--dump-dom"),
)
# A frame gives the page an exact width, which a headless window does not below 500 pixels.
FRAME = """<iframe src="results/report.html" style="width: WIDTHpx; border: 0" onload="
  const page = this.contentDocument;
  const height = page.documentElement.offsetHeight, open = page.querySelectorAll('details[open]').length;
  page.querySelectorAll('details').forEach(details => details.open = true);
  document.querySelector('pre').textContent = JSON.stringify({
    height, open,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    images: [...page.images].map(image => image.naturalWidth),
    scripts: page.scripts.length,
    requests: this.contentWindow.performance.getEntriesByType('resource').length,
    lost: [...page.links].filter(link => !page.querySelector(link.getAttribute('href'))).length,
    headings: [...page.querySelectorAll('h2')].map(heading => heading.textContent),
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


@pytest.mark.parametrize("width", [1280, 360])
def test_the_report_in_chromium(project, width, tmp_path):
    (project.folder / "frame.html").write_text(f'<meta charset="utf-8">{FRAME.replace("WIDTH", str(width))}')
    flags = [*BROWSER_FLAGS, f"--user-data-dir={tmp_path}", *["--no-sandbox"] * (os.geteuid() == 0)]
    command = [shutil.which("chromium") or "chromium-browser", *flags, (project.folder / "frame.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=180, check=True).stdout
    page = json.loads(html.unescape(re.search("<pre>(.*)</pre>", dom, re.DOTALL)[1]))
    assert (page["overflow"], page["scripts"], page["requests"], page["lost"]) == (0, 0, 0, 0)
    assert len(page["images"]) >= 14
    assert page["open"] == 0
    assert page["height"] < (4500 if width > 1000 else 12_000)
    assert min(page["images"]) > 500
    assert page["headings"][::3] == ["Findings", "Detail and provenance"]
    assert AWKWARD in page["text"]
    assert not re.search(r"\b(nan|None|inf)\b", page["text"])


def test_every_latex_table_compiles(project, tmp_path):
    tables = sorted((project / "").rglob("*.tex"))
    assert len(tables) == 2 * (2 * len(TABLES) + 5)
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
        assert not re.findall(r"[a-z]+\\_[a-z]\w*", text), path


def test_labels_stay_text_in_csv_and_markdown(project):
    assert ",\"'=<script>" in (project / "published/tables/table2.csv").read_text(encoding="utf-8")
    readme = (project / "README.md").read_text(encoding="utf-8")
    assert r"\<script\>" in readme
    assert not re.search(r"(?<!\\)<", readme)
