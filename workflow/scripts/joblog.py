"""A job's log: what it printed, its error if it failed, and otherwise a last line with its cost."""

import gc
import io
import json
import os
import re
import resource
import sys
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any, TextIO

from sortcycle.errors import SortcycleError

# Most jobs are short, and collecting garbage while the libraries load would take a fifth of their time.
gc.set_threshold(200_000)


class _Both(io.StringIO):
    def __init__(self, *streams: TextIO) -> None:
        self.streams = streams

    def write(self, text: str) -> int:
        for stream in self.streams:
            stream.write(text)
            stream.flush()
        return len(text)


def _peak_megabytes() -> int:
    status = Path("/proc/self/status")  # on Linux, getrusage would count the parent's memory too
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(peak[1]) // 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 10**6


@contextmanager
def logged(path: Path, record: Mapping[str, Any], scenario: str | None = None) -> Iterator[None]:
    """Wraps a whole job: the process ends with the block."""
    with path.open("w", encoding="utf-8") as log, redirect_stderr(_Both(sys.stderr, log)):
        try:
            yield
        except SortcycleError as error:
            print(f"Error{f' in the scenario {scenario}' if scenario else ''}: {error}", file=sys.stderr)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise
        cost = {"cpu_seconds": round(time.process_time(), 2), "peak_mb": _peak_megabytes()}
        print(json.dumps({**record, **cost}), file=log)
    sys.stdout.flush()
    os._exit(0)  # every file is closed, and unloading the libraries is slow
