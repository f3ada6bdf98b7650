"""Progress of long jobs, on standard error."""

import sys
import time

SECONDS_BETWEEN_REPORTS = 5.0


class Progress:
    """Call with the number done so far. A job that finishes quickly prints nothing."""

    def __init__(self, task: str, total: int) -> None:
        self.task, self.total = task, total
        self.started = self.reported = time.monotonic()

    def __call__(self, done: int) -> None:
        now = time.monotonic()
        if now - self.reported >= SECONDS_BETWEEN_REPORTS:
            self.reported = now
            print(f"{self.task}: {done:,} of {self.total:,} after {now - self.started:.0f} s", file=sys.stderr)
