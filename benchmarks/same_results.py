"""Compare every scenario's tables, notes and text with those of release 1.2. Needs the git history.

With no arguments it runs both. Given two folders named results, the earlier first, it only compares them.
"""

import difflib
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measure import checkout, run
from sortcycle import read_result
from sortcycle.notes import caveats_in, notes_in

RELEASE = "aea30da"
SCENARIOS = ["published", "reconstructed", "paper", "data", "shocks", "joint", "distorted", "likelihood"]
WORKING_FOLDERS = {"logs", "series", "shards", "history", ".receipts"}
TEXT = (".txt", ".tex", ".csv", ".md", ".html", ".yaml")
# What differs between any two runs: pictures, checksums, and the time and memory that the jobs took.
INCIDENTAL = re.compile(r"base64,[^\"]*|\b[0-9a-f]{16}\b|\| [\d.]+ \|$|[\d.,]+ (MB|seconds|minutes)")
MOST_LINES = 8


def files_in(results: Path) -> set[Path]:
    names = (path.relative_to(results) for path in results.rglob("*") if path.is_file())
    return {name for name in names if WORKING_FOLDERS.isdisjoint(name.parts)}


def _kept(then: Any, now: Any) -> bool:
    """Whether all that was stored still is. A later release may store more."""
    if isinstance(then, dict) and isinstance(now, dict):
        return all(key in now and _kept(value, now[key]) for key, value in then.items())
    if isinstance(then, list) and isinstance(now, list):
        return len(then) == len(now) and all(map(_kept, then, now))
    return repr(then) == repr(now)


def table_differences(old: Path, new: Path) -> Iterator[str]:
    then, now = read_result(old), read_result(new)
    if columns := [column for column in then if column not in now or not then[column].equals(now[column])]:
        yield f"numbers: {', '.join(columns)}"
    if keys := [
        key for key in then.attrs.keys() - {"notes", "caveats"} if not _kept(then.attrs[key], now.attrs.get(key))
    ]:
        yield f"attrs: {', '.join(keys)}"
    before, after = (
        [f"{note.level}: {note}" for note in notes_in(attrs)] + [f"{c.tag}: {c}" for c in caveats_in(attrs)]
        for attrs in (then.attrs, now.attrs)
    )
    yield from (f"notes: {line}" for line in _changed(before, after))


def _changed(before: list[str], after: list[str]) -> list[str]:
    lines = list(difflib.unified_diff(before, after, n=0))[2:]
    return [line[:200] for line in lines if not line.startswith("@@")][:MOST_LINES]


def text_differences(old: Path, new: Path) -> Iterator[str]:
    """Saved settings may gain keys."""
    before, after = ([INCIDENTAL.sub("", line) for line in path.read_text("utf-8").splitlines()] for path in (old, new))
    if old.suffix == ".yaml":
        yield from (f"text: -{line}" for line in before if line not in after)
    else:
        yield from (f"text: {line}" for line in _changed(before, after))


def differences(old: Path, new: Path) -> Iterator[str]:
    for name in sorted(files_in(old)):
        if not (new / name).exists():
            yield f"{name} is no longer made"
        elif name.suffix == ".parquet":
            yield from (f"{name}, {text}" for text in table_differences(old / name, new / name))
        elif name.suffix in TEXT:
            yield from (f"{name}, {text}" for text in text_differences(old / name, new / name))


def report(old: Path, new: Path) -> None:
    found = list(differences(old, new))
    print(*found, f"{len(files_in(old))} files of the release, {len(found)} difference(s).", sep="\n")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        report(*map(Path, sys.argv[1:]))
    else:
        with tempfile.TemporaryDirectory() as temporary:
            scratch, changes = Path(temporary), {"run": [*SCENARIOS, "capital_wedge"]}
            run(scratch / "old", changes, source=checkout(RELEASE, scratch / "release"))
            run(scratch / "new", changes)
            report(scratch / "old" / "results", scratch / "new" / "results")
