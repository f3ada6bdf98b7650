"""A job's log: what it printed, its error if it failed, and otherwise a last line with its cost."""

import io
import json
import resource
import sys
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any, TextIO

from sortcycle.errors import SortcycleError


class _Both(io.StringIO):
    def __init__(self, *streams: TextIO) -> None:
        self.streams = streams

    def write(self, text: str) -> int:
        for stream in self.streams:
            stream.write(text)
            stream.flush()
        return len(text)


def _cost() -> dict[str, float]:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return {"cpu_seconds": round(time.process_time(), 2), "peak_mb": round(peak)}


@contextmanager
def logged(path: Path, record: Mapping[str, Any], scenario: str | None = None) -> Iterator[None]:
    with path.open("w", encoding="utf-8") as log, redirect_stderr(_Both(sys.stderr, log)):
        try:
            yield
        except SortcycleError as error:
            print(f"Error{f' in the scenario {scenario}' if scenario else ''}: {error}", file=sys.stderr)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise
        print(json.dumps({**record, **_cost()}), file=log)
