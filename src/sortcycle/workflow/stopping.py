"""Every run ends: Snakemake is asked to stop, and killed with its jobs if it does not."""

import os
import signal
import sys
import tempfile
import threading
import time
from contextlib import suppress

import psutil

from sortcycle.locations import STATE
from sortcycle.workflow import lock
from sortcycle.workflow.logs import FULL, REFUSED, cannot_write

GRACE = 20  # seconds for Snakemake to cancel its jobs and release its lock
PAUSE = 2  # seconds between two looks at the disk
MOST_FAILURES = 3  # in a row, since a shared disk may be full for a moment
PROBE = bytes(16_000)

run_has_ended = threading.Event()


def _is_script(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return ".snakemake/scripts" in " ".join(process.cmdline())
    return False


def stop(pid: int, interrupt: bool = True, grace: float = GRACE) -> None:
    """`interrupt` is for a Snakemake that has not yet had Ctrl-C. A second one would keep it from cleaning up."""
    with suppress(psutil.Error):
        snakemake, deadline = psutil.Process(pid), time.monotonic() + grace
        if interrupt:
            snakemake.send_signal(signal.SIGINT)
        while time.monotonic() < deadline and snakemake.is_running():
            for script in filter(_is_script, snakemake.children(recursive=True)):  # which Snakemake would wait for
                with suppress(psutil.Error):
                    script.terminate()
            time.sleep(0.5)
        for process in (*snakemake.children(recursive=True), snakemake):
            with suppress(psutil.Error):
                process.kill()


def _watch(command: int | None) -> None:
    failures, folder = 0, STATE.absolute()
    while failures < MOST_FAILURES and command in (None, os.getppid()):
        if run_has_ended.wait(PAUSE):
            return
        try:
            with tempfile.TemporaryFile(dir=folder) as file:
                file.write(PROBE)
            failures = 0
        except OSError as error:
            if error.errno in (*FULL, *REFUSED) and (failures := failures + 1) == MOST_FAILURES:
                with suppress(OSError):
                    print(f"Error: {cannot_write(error)}", file=sys.stderr, flush=True)
    stop(os.getpid())


def watch() -> None:
    """Stop this Snakemake if the disk or the command is gone. It can wait for ever once it cannot write its log."""
    run_has_ended.clear()
    threading.Thread(target=_watch, args=[os.getppid() if lock.is_handed_down() else None], daemon=True).start()
