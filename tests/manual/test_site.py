"""The site that `make docs` built, in a browser that has no network and a phone's width."""

import html
import json
import os
import re
import shutil
import subprocess

import nbformat
import pytest

from manual.pages import PAGES
from sortcycle.locations import ROOT

pytestmark = pytest.mark.documents

SITE = ROOT / "build" / "manual"
NAMES = [page.removesuffix(".md") for page in PAGES if page != "../README.md"]
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
    *("--allow-file-access-from-files", "--virtual-time-budget=600000", "--dump-dom"),
)
# Opens each page in turn in a frame, since a headless window cannot be as narrow as a phone.
VISITOR = """<meta charset="utf-8"><iframe style="width: 390px; height: 800px; border: 0"></iframe><pre></pre><script>
(async () => {
  const frame = document.querySelector('iframe'), seen = {};
  for (const [name, address] of Object.entries(ADDRESSES)) {
    await new Promise(loaded => { frame.onload = loaded; frame.src = address; });
    await frame.contentWindow.MathJax?.startup?.promise;
    await new Promise(waited => setTimeout(waited, 2000));
    const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    seen[name] = {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      remote: all('[src^=http], link[href^=http]').map(element => element.outerHTML),
      pictures: all('article img').map(image => image.naturalWidth),
      equations: all('.math').length,
      typeset: all('.math').filter(e => e.querySelector('mjx-math') && !e.querySelector('mjx-merror')).length,
      found: all('ul.search a').map(link => link.getAttribute('href')),
      text: page.querySelector('article').textContent};
  }
  document.querySelector('pre').textContent = JSON.stringify(seen);
})()</script>"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    assert (SITE / "index.html").exists(), "Run `make docs` first."
    folder = tmp_path_factory.mktemp("browser")
    addresses = {name: (SITE / f"{name}.html").as_uri() for name in NAMES}
    addresses["search"] = (SITE / "search.html").as_uri() + "?q=wedge"
    (visitor := folder / "visitor.html").write_text(VISITOR.replace("ADDRESSES", json.dumps(addresses)), "utf-8")
    flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
    command = [shutil.which("chromium") or "chromium-browser", *flags, visitor.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=600, check=True).stdout
    return json.loads(html.unescape(re.search("<pre>(.*)</pre>", dom, re.DOTALL)[1]))


@pytest.mark.parametrize("name", NAMES)
def test_a_page_fits_a_phone_and_needs_no_network(seen, name):
    page = seen[name]
    assert (page["overflow"], page["remote"]) == (0, [])
    assert page["typeset"] == page["equations"]
    assert all(page["pictures"])


def test_the_model_has_its_equations_and_pictures(seen):
    assert seen["model"]["equations"] > 50
    assert len(seen["model"]["pictures"]) >= 3


def test_search(seen):
    assert {"model.html", "glossary.html"} <= {link.partition("#")[0] for link in seen["search"]["found"]}


def test_the_references_are_filled_in(seen):
    assert "inference.bootstrap.draws" in seen["settings"]["text"]
    assert "var_log_tfpq" in seen["api"]["text"]


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("tutorials/")])
def test_a_tutorial_shows_its_results_and_can_be_downloaded(seen, name):
    (download,) = re.findall(r'href="\.\./(_downloads/[^"]+\.ipynb)"', (SITE / f"{name}.html").read_text("utf-8"))
    cells = [cell for cell in nbformat.read(SITE / download, as_version=4).cells if cell.cell_type == "code"]
    outputs = [output for cell in cells for output in cell.outputs]
    assert any("<table><thead>" in output.get("data", {}).get("text/html", "") for output in outputs)
    complaints = "".join(output.text for output in outputs if output.get("name") == "stderr").splitlines()
    assert [line for line in complaints if not re.search(r"\d of [\d,]+ after", line)] == []  # progress is no fault
    assert len(seen[name]["pictures"]) == sum("image/png" in output.get("data", {}) for output in outputs)
    assert bool(seen[name]["pictures"]) == any(".plot(" in cell.source for cell in cells)
