"""What jobs say: their logs, their failures, and the summary that ends a run."""

import io
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import TextIO

from sortcycle.errors import SortcycleError
from sortcycle.reporting.catalogue import DETAIL_HEADING

NOTICE = "Notice: "  # starts a line of a job's that the user sees even when Snakemake's output is hidden
MOST_FAILURES = 3
CLOCK_MARGIN = 1  # second: file systems round their times


class _Both(io.StringIO):
    def __init__(self, *streams: TextIO) -> None:
        self.streams = streams

    def write(self, text: str) -> int:
        for stream in self.streams:
            stream.write(text)
            stream.flush()
        return len(text)


@contextmanager
def logged(path: Path) -> Iterator[TextIO]:
    """What the job prints to standard error goes to its log too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as log, redirect_stderr(_Both(sys.stderr, log)):
        yield log


def describe_failure(error: Exception, scenario: str | None, log: TextIO) -> str:
    """One line, which also ends the log. Only a fault of ours gets a traceback, and only there."""
    cause = str(error)
    if not isinstance(error, SortcycleError):
        traceback.print_exception(error, file=log)
        cause = f"{type(error).__name__}: {cause}"
    text = f"Error{f' in the scenario {scenario}' if scenario else ''}: {' '.join(cause.split())}"
    print(text, file=log)
    return text


def failures(directory: Path, since: float) -> list[str]:
    """The cause of each job that has failed since then, with its log. A cause that repeats is given once."""
    found: dict[str, str] = {}
    for log in sorted((directory / "results" / "logs").rglob("*.log")):
        if log.name != "snakemake.log" and log.stat().st_mtime >= since - CLOCK_MARGIN:
            text = log.read_text(encoding="utf-8", errors="replace")
            for line, cause in re.findall(r"^(Error(?: in the scenario \S+)?: (.*))", text, re.MULTILINE):
                found.setdefault(cause, f"{line}\nLog: {log}")
    return list(found.values())[:MOST_FAILURES]


def brief(summary: Path) -> str:
    """A summary without its detail."""
    return "\n" + summary.read_text(encoding="utf-8").partition(DETAIL_HEADING)[0].rstrip() + "\n"
