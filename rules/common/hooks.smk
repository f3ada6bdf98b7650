"""The start and the end of a run."""

import os
import re
import sys
import time
from pathlib import Path

STARTED = time.time()

# More jobs than processors would only compete for memory, whatever --cores says.
PROCESSORS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
if (workflow.resource_settings.cores or 0) > PROCESSORS:
    workflow.register_resource("_cores", PROCESSORS)


def written_in_this_run(pattern):
    return [path for path in sorted(Path("results").glob(pattern)) if path.stat().st_mtime >= STARTED]


def print_summary():
    for pattern in ("comparisons/*/summary.txt", "sweep/summary.txt", "summary.txt"):
        for path in written_in_this_run(pattern):
            print(f"\n{path.read_text(encoding='utf-8')}")


def print_errors():
    """Repeat the messages of failed jobs, which Snakemake's own output would bury."""
    texts = (path.read_text(encoding="utf-8") for path in written_in_this_run("logs/**/*.log"))
    for message in dict.fromkeys(line for text in texts for line in re.findall(r"^Error.*", text, re.MULTILINE)):
        print(f"\n{message}", file=sys.stderr)
