"""Long random sequences of edits, runs, kills, copies and resumes. Arguments: the first seed, and how many."""

import runpy
import sys
import tempfile
from pathlib import Path

from sortcycle.locations import ROOT

STEPS = 14

if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests"))
    play = runpy.run_path(str(ROOT / "tests/workflow/sequences.py"))["play"]
    first, count = map(int, sys.argv[1:] or (100, 20))
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as folder:
            print(f"Seed {seed} holds:", *play(Path(folder), seed, STEPS), flush=True)
