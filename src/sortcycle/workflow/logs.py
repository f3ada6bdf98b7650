"""What jobs say: their logs, their failures, and the summary that ends a run."""

import errno
import io
import json
import os
import shutil
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from operator import itemgetter
from pathlib import Path
from typing import TextIO

from sortcycle.errors import ConfigError, SortcycleError
from sortcycle.files import digest, write_text
from sortcycle.locations import STATE
from sortcycle.reporting.catalogue import DETAIL_HEADING

NOTICE = "Notice: "  # starts a line of a job's that the user sees even when Snakemake's output is hidden
MOST_FAILURES = 3
FAILURES = STATE / "failures"
FULL = (errno.ENOSPC, errno.EDQUOT)
REFUSED = (errno.EROFS, errno.EACCES, errno.ENOTDIR)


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
    _record_of(str(path)).unlink(missing_ok=True)  # of an earlier attempt
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as log, redirect_stderr(_Both(sys.stderr, log)):
        yield log


def cannot_write(error: OSError) -> str:
    place = error.filename or "the directory of results"
    if error.errno in FULL:
        return (
            f"{place} cannot be written ({os.strerror(error.errno)}). Free some space, and then: sortcycle resume. "
            "Finished jobs are kept."
        )
    return f"{place} cannot be used ({error.strerror}). Check its permissions, or choose another --directory."


def cause_of(error: Exception) -> str | None:
    """In words for the user; None for a fault of ours."""
    if isinstance(error, OSError) and error.errno in (*FULL, *REFUSED):
        return cannot_write(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory. Try fewer --cores, or smaller sizes in the settings."
    return str(error) if isinstance(error, SortcycleError) else None


def headed(error: Exception) -> str:
    return f"{'Configuration error' if isinstance(error, ConfigError) else 'Error'}: {cause_of(error) or error}"


def _record_of(log: str) -> Path:
    return FAILURES / f"{digest(log)}.json"


def record_failure(cause: str, text: str, log: str = "") -> None:
    """For the end of the run, since Snakemake's own output would bury it."""
    with suppress(OSError):
        write_text(_record_of(log), json.dumps({"log": log, "cause": cause, "text": text}))


def describe_failure(error: Exception, scenario: str | None, log: str) -> str:
    """One line, which also ends the log. Only a fault of ours gets a traceback, and only there."""
    cause = " ".join((cause_of(error) or f"{type(error).__name__}: {error}").split())
    text = f"Error{f' in the scenario {scenario}' if scenario else ''}: {cause}"
    with suppress(OSError), Path(log).open("a", encoding="utf-8") as file:
        if not cause_of(error):
            traceback.print_exception(error, file=file)
        print(text, file=file)
    record_failure(cause, f"{text}\nLog: {log}", log)
    return text


def forget_failures(directory: Path) -> None:
    shutil.rmtree(directory / FAILURES, ignore_errors=True)


def failures(directory: Path) -> list[str]:
    """The cause of each failure of this run, with its log. A cause that repeats is given once."""
    records = [json.loads(file.read_text(encoding="utf-8")) for file in (directory / FAILURES).glob("*.json")]
    found: dict[str, str] = {}
    for record in sorted(records, key=itemgetter("log")):
        found.setdefault(record["cause"], record["text"])
    return list(found.values())[:MOST_FAILURES]


def brief(summary: Path) -> str:
    """A summary without its detail."""
    return "\n" + summary.read_text(encoding="utf-8").partition(DETAIL_HEADING)[0].rstrip() + "\n"
