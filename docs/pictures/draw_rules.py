"""Draw the graph of the workflow's rules: `python docs/pictures/draw_rules.py`. Needs Graphviz."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

EVERY_STAGE = ("data.source=fred", "estimation.shards=2", "inference.bootstrap.shards=2")
LOOK = """
graph [ranksep=0.25, nodesep=0.15, bgcolor=white]
node [shape=box, style=rounded, fontname="sans-serif", fontsize=11, height=0.3, color="#0072B2"]
edge [color="#6B6B6B", arrowsize=0.6]
"""


def _output(*command: str, text: str | None = None) -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def arrows() -> list[tuple[str, str]]:
    """Of the scenario `full`. Nothing is downloaded."""
    with tempfile.TemporaryDirectory() as folder:
        run = (sys.executable, "-m", "sortcycle", "run", "full", "--directory", folder)
        graph = _output(*run, "--config", *EVERY_STAGE, "--rulegraph")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    return sorted((names[old], names[new]) for old, new in re.findall(r"(\d+) -> (\d+)", graph) if names[new] != "all")


if __name__ == "__main__":
    graph = "digraph rules {" + LOOK + "\n".join(f"{old} -> {new}" for old, new in arrows()) + "}"
    direct = _output("tred", text=graph)  # without the arrows that a longer path implies
    Path(__file__).with_name("rules.svg").write_text(_output("dot", "-Tsvg", text=direct), encoding="utf-8")
