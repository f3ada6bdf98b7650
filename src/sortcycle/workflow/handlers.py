"""What a run says and does as it begins and ends."""

from pathlib import Path

from sortcycle.workflow.leftovers import keep_edited, set_aside
from sortcycle.workflow.logs import brief, failures
from sortcycle.workflow.markers import Markers
from sortcycle.workflow.receipts import Receipts, retire_earlier

TOUCHED = (
    "\n--touch cannot mark sortcycle's results as current: they are judged by what they were made from, and not by "
    "their dates. The next run rebuilds those that are out of date.\n"
)


def begin(markers: Markers) -> str:
    """Before any result is made again."""
    failed = (marker.receipt for marker in markers.given.values() if marker.receipt and marker.reasons)
    return keep_edited(retire_earlier() | {path: made for each in failed for path, made in each.outputs.items()})


def finish(markers: Markers) -> str:
    """After a run that succeeded: the summaries that it wrote, and what it set aside."""
    receipts = Receipts(markers.run)
    fresh = [each for each in receipts.all if each.path.stat().st_mtime_ns != markers.written.get(each.path)]
    if not fresh and markers.were_touched():
        return TOUCHED
    rules = ("compare_scenarios", "sweep", "write_summary")
    files = [Path(path) for rule in rules for each in fresh if each.rule == rule for path in each.outputs]
    return "".join(brief(file) for file in files if file.name == "summary.txt") + set_aside(receipts)


def fail(markers: Markers) -> str:
    """The messages of the jobs that failed, which Snakemake's own output would bury."""
    return "\n".join(["", *failures(Path(), markers.run.started)])
