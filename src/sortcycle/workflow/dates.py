"""Dates that are lent to files while Snakemake plans and runs, since it goes by dates where we go by content.

Each file gets its own date back when Snakemake ends, unless it has been written since. So a dry run changes nothing.
"""

import atexit
import os
from collections.abc import Iterable
from contextlib import suppress
from math import inf
from pathlib import Path

from sortcycle.files import write_text
from sortcycle.locations import STATE

A_MOMENT = 2 * 10**9  # nanoseconds; some file systems count in whole seconds

_lent: dict[Path, tuple[int, int]] = {}  # each file's own date, and the one that it was lent


def lend(paths: Iterable[Path], earliest: int = 0, latest: float = inf) -> None:
    """To each file whose date lies outside this range, the nearer end."""
    for path in map(Path.absolute, paths):
        with suppress(OSError):
            if not earliest <= (date := path.stat().st_mtime_ns) <= latest:
                wanted = earliest if date < earliest else int(latest)
                os.utime(path, ns=(wanted, wanted))
                _lent[path] = _lent.get(path, (date,))[0], path.stat().st_mtime_ns


@atexit.register
def give_back() -> None:
    while _lent:
        path, (own, lent) = _lent.popitem()
        with suppress(OSError):
            if path.stat().st_mtime_ns == lent:
                os.utime(path, ns=(own, own))


def now() -> int:
    """By the clock of the directory's file system, which on a cluster may differ from this machine's."""
    write_text(clock := STATE / "clock", "")
    return clock.stat().st_mtime_ns


def ahead(paths: Iterable[Path]) -> list[Path]:
    """Those that are dated in the future."""
    present = now()
    return [path for path in paths if path.exists() and path.stat().st_mtime_ns > present]
