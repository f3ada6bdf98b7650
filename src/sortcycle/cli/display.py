"""Snakemake's output, reduced to a progress bar on a terminal and to a few lines elsewhere."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sortcycle.workflow.logs import NOTICE

DONE = re.compile(r"(\d+) of (\d+) steps")
TOTAL = re.compile(r"total +(\d+)$")
ACTIVITY = re.compile(r"\s*(?:local)?rule (\w+):|(.*: [\d,]+ of [\d,]+) after \d+ s")
PLAIN_LINES = 4

Show = Callable[[str], None]


def _plain() -> Show:
    shown = 0

    def show(line: str) -> None:
        nonlocal shown
        if line.startswith(NOTICE):
            print(line.removeprefix(NOTICE), end="", file=sys.stderr)
        elif total := TOTAL.match(line):
            print(f"Running {total[1]} jobs.", file=sys.stderr)
        elif (done := DONE.match(line)) and (reached := PLAIN_LINES * int(done[1]) // int(done[2])) > shown:
            shown = reached
            print(f"{done[1]} of {done[2]} jobs done.", file=sys.stderr)

    return show


@contextmanager
def _bar() -> Iterator[Show]:
    from rich import progress  # only a terminal needs it
    from rich.console import Console

    columns = (progress.SpinnerColumn(), progress.BarColumn(24), progress.MofNCompleteColumn())
    last = (progress.TimeElapsedColumn(), progress.TextColumn("{task.description}", markup=False))
    with progress.Progress(*columns, *last, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("planning", total=None)

        def show(line: str) -> None:
            if line.startswith(NOTICE):
                bar.console.print(line.removeprefix(NOTICE).strip(), markup=False, highlight=False)
            elif total := TOTAL.match(line):
                bar.update(task, total=int(total[1]))
            elif done := DONE.match(line):
                bar.update(task, completed=int(done[1]), total=int(done[2]))
            elif activity := ACTIVITY.match(line):
                bar.update(task, description=(activity[1] or activity[2]).replace("_", " "))

        yield show


@contextmanager
def progress_display(verbose: bool) -> Iterator[Show]:
    """A function to call with each line that Snakemake logs."""
    if verbose:
        yield lambda line: print(line, end="", file=sys.stderr)
    elif sys.stderr.isatty():
        with _bar() as show:
            yield show
    else:
        yield _plain()
