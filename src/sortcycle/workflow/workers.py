"""Jobs share a few worker processes, since starting Python and its libraries takes longer than most jobs do."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from importlib import import_module

from sortcycle.workflow.jobs import Job
from sortcycle.workflow.run import Run

PROCESSORS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _end_with(parent: multiprocessing.process.BaseProcess) -> None:
    parent.join()
    signal.raise_signal(signal.SIGTERM)


def _prepare() -> None:
    """A worker ends quietly on Ctrl-C, and never outlives Snakemake."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with, args=(multiprocessing.parent_process(),), daemon=True).start()


def _execute(frozen: str, rule: str, wildcards: dict[str, str]) -> str | None:
    return import_module("sortcycle.workflow.execute").execute(frozen, rule, wildcards)  # Snakemake needs no pandas


class Workers:
    """Each starts when it is first needed. There are never more than processors."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._lock = threading.Lock()

    def run(self, run: Run, job: Job) -> str | None:
        """Says why, if the job failed."""
        with self._lock:
            pool = self._pool = self._pool or ProcessPoolExecutor(
                PROCESSORS, multiprocessing.get_context("spawn"), _prepare
            )
        try:
            return pool.submit(_execute, str(run.file), job.rule.name, dict(job.wildcards)).result()
        except BrokenExecutor:
            with self._lock:
                if self._pool is pool:
                    pool.shutdown()  # from Python 3.12, dropping a pool that is still being torn down deadlocks
                    self._pool = None
            failure = "Error: a job's process was ended from outside, perhaps for lack of memory. Try fewer --cores."
            job.log.write_text(f"{failure}\n", encoding="utf-8")
            return failure
