"""Cold default runs on two cores, taking turns with release 1.2. Needs the git history.

With many cores a run takes as long as its longest chain of jobs, so that is measured beside the total. Both are in the
jobs' processor time, which depends little on what else the machine is doing.
"""

import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

from measure import Run, checkout, run, spread
from same_results import RELEASE, SCENARIOS


def longest_chain(jobs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The jobs, each of which waits for the one before it, that take longest together."""
    maker = {path: number for number, job in enumerate(jobs) for path in job["outputs"]}

    @cache
    def ending_with(number: int) -> list[dict[str, Any]]:
        earlier = [ending_with(maker[path]) for path in jobs[number]["inputs"] if path in maker]
        return [*max(earlier, key=seconds, default=[]), jobs[number]]

    return max(map(ending_with, range(len(jobs))), key=seconds)


def seconds(jobs: list[dict[str, Any]]) -> float:
    return sum(job["cpu_seconds"] for job in jobs)


def main(scratch: Path, repeats: int) -> None:
    release, changes = checkout(RELEASE, scratch / "release"), {"run": SCENARIOS}
    old, new = list[Run](), list[Run]()
    for i in range(repeats):
        old.append(run(scratch / f"old{i}", changes, source=release))
        new.append(run(scratch / f"new{i}", changes))
    for what, measure in (
        ("Longest chain", lambda each: seconds(longest_chain(each.jobs))),
        ("All jobs", lambda each: seconds(each.jobs)),
        ("By the clock", lambda each: each.seconds),
    ):
        then, now = list(map(measure, old)), list(map(measure, new))
        ratio = spread([one / other for one, other in zip(now, then, strict=True)], ".2f")
        print(f"{what}: {spread(now)} s against the release's {spread(then)} s, a ratio of {ratio}")
    for name, runs in (("The release's", old), ("This code's", new)):
        chain = ", ".join(f"{job['rule']} {job['cpu_seconds']:.1f}" for job in longest_chain(runs[0].jobs))
        print(f"{name} {len(runs[0].jobs)} jobs have the chain: {chain}")
    print(f"Nothing to do: {spread([run(scratch / 'new0', changes).seconds for _ in range(3)])} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), int(sys.argv[1]) if len(sys.argv) > 1 else 3)
