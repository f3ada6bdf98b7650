"""One run's configuration and code, frozen at its start for every job on every machine."""

import json
import os
import time
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from sortcycle.config.files import combined
from sortcycle.config.load import Config
from sortcycle.errors import ConfigError
from sortcycle.files import digest, write_text
from sortcycle.locations import STATE
from sortcycle.versions import code_checksums
from sortcycle.workflow.jobs import Jobs
from sortcycle.workflow.receipts import Receipts

FROZEN = "SORTCYCLE_RUN"
JOB_ENVIRONMENT = {
    "PYTHONSAFEPATH": "1",  # no module is imported from the working directory
    # Each job has one processor, and its result must not depend on how many the machine has.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"),
}
PASSED_ON = (FROZEN, *JOB_ENVIRONMENT)


class Run:
    def __init__(self, raw: dict[str, Any], code: dict[str, str]) -> None:
        self.raw, self.code, self.started = raw, code, time.time()
        self.config = Config(raw)
        self.jobs, self.receipts = Jobs(self.config), Receipts(code)
        self.file = STATE / f"run-{digest([raw, code])}.json"

    @classmethod
    def start(cls, files: Iterable[Path], assignments: Iterable[str], complete: bool) -> "Run":
        """Read the configuration, for the only time, and leave it where this process's jobs will find it."""
        run = cls(combined(files, assignments, complete), code_checksums())
        if not run.file.exists():
            write_text(run.file, json.dumps({"raw": run.raw, "code": run.code}))
        os.environ.update(JOB_ENVIRONMENT | {FROZEN: str(run.file)})
        return run

    @classmethod
    def rejoin(cls) -> "Run":
        return frozen_run(os.environ.get(FROZEN, ""))


@cache
def frozen_run(file: str) -> Run:
    try:
        return Run(**json.loads(Path(file).read_text(encoding="utf-8")))
    except OSError:
        raise ConfigError(
            f"this job cannot find its run's frozen settings ({FROZEN}={file}). Start the run again, in a directory "
            "that every node shares."
        ) from None
