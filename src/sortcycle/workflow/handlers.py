"""What a run says and does as it begins and ends."""

import shutil
from pathlib import Path

from sortcycle.locations import BEGUN
from sortcycle.workflow import stopping
from sortcycle.workflow.leftovers import keep_unproven, set_aside
from sortcycle.workflow.logs import brief, failures
from sortcycle.workflow.markers import Markers
from sortcycle.workflow.receipts import OF_THE_RUN, Receipts, retire_earlier

# Snakemake copies a folder here while a job updates it. The copy that a killed job leaves would stop it ever after.
BACKUPS = Path(".snakemake/backups/results")
TOUCHED = (
    "\n--touch cannot mark sortcycle's results as current: they are judged by what they were made from, and not by "
    "their dates. The next run rebuilds those that are out of date.\n"
)


def begin(markers: Markers) -> str:
    """Before any result is made again."""
    BEGUN.touch()
    stopping.watch()
    for folder in (*BACKUPS.glob("comparisons/*"), *BACKUPS.glob("*/revision")):
        shutil.rmtree(folder)
    spanning = any(Path(each.file).parts[-3] == OF_THE_RUN for each in markers.given.values() if each.reasons)
    return keep_unproven(Receipts(markers.run), retire_earlier(), spanning)


def finish(markers: Markers) -> str:
    """After a run that succeeded: the summaries that it wrote, and what it set aside."""
    stopping.run_has_ended.set()
    receipts = Receipts(markers.run)
    fresh = [each for each in receipts.all if each.path.stat().st_mtime_ns != markers.written.get(each.path)]
    if not fresh and markers.were_touched():
        return TOUCHED
    rules = ("compare_scenarios", "sweep", "write_summary")
    files = [Path(path) for rule in rules for each in fresh if each.rule == rule for path in each.outputs]
    return "".join(brief(file) for file in files if file.name == "summary.txt") + set_aside(receipts)


def fail() -> str:
    """The messages of the jobs that failed, which Snakemake's own output would bury."""
    stopping.run_has_ended.set()
    return "\n".join(["", *failures(Path())])
