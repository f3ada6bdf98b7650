"""One run at a time in a directory.

Snakemake locks only the files of a run's own jobs, and only once it has planned them. We also set dates, and move
results that no job makes, so we lock the whole directory from the start. These are the system's locks, which end with
their process however it dies. On a file system that has none, Snakemake's lock is all that there is.
"""

import fcntl
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from sortcycle.errors import SortcycleError
from sortcycle.locations import STATE

RUN = STATE / "run.lock"  # held by the command and its Snakemake. It names their process and machine
JOBS = STATE / "jobs.lock"  # shared by the jobs that are at work
HANDED_DOWN = "SORTCYCLE_LOCK"  # the environment variable that gives Snakemake the command's descriptor of RUN
PATIENCE = 2  # seconds, in which the processes of a run that has just ended are gone


class DirectoryInUseError(SortcycleError):
    """Another run is at work there, or was killed."""


def _open(file: Path) -> int:
    file.parent.mkdir(parents=True, exist_ok=True)
    return os.open(file, os.O_RDWR | os.O_CREAT, 0o666)


def _locks(descriptor: int, kind: int, patience: float) -> bool:
    deadline = time.monotonic() + patience
    while True:
        try:
            fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                return False
            time.sleep(0.05)
            continue
        except OSError:  # this file system has no locks
            pass
        return True


def _jobs_have_ended(directory: Path) -> bool:
    descriptor = _open(directory / JOBS)
    try:
        return _locks(descriptor, fcntl.LOCK_EX, PATIENCE)
    finally:
        os.close(descriptor)


def _holder(descriptor: int) -> str:
    return os.pread(descriptor, 200, 0).decode(errors="replace")


def _take(directory: Path) -> int:
    descriptor = _open(directory / RUN)
    try:
        if not _locks(descriptor, fcntl.LOCK_EX, PATIENCE):
            raise DirectoryInUseError(
                f"another run is using this directory ({_holder(descriptor)}). Wait until it ends, or stop it. For "
                "two runs at once, give each a --directory of its own."
            )
        if not _jobs_have_ended(directory):
            raise DirectoryInUseError(
                "jobs of an earlier run are still at work in this directory. Wait until they end, or cancel them."
            )
        os.ftruncate(descriptor, 0)
        os.write(descriptor, f"process {os.getpid()} on {socket.gethostname()}".encode())
    except BaseException:
        os.close(descriptor)
        raise
    return descriptor


@contextmanager
def for_command(directory: Path) -> Iterator[int]:
    """Gives the descriptor to hand down, so that the lock lasts until both the command and Snakemake have ended."""
    descriptor = _take(directory)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
        with suppress(OSError):
            _jobs_have_ended(directory)


def is_handed_down() -> bool:
    """Whether the command `sortcycle` started this Snakemake."""
    with suppress(KeyError, ValueError, OSError):
        return os.path.samestat(os.fstat(int(os.environ[HANDED_DOWN])), RUN.stat())
    return False


@cache  # a workflow may import ours twice
def for_snakemake(directory: Path) -> None:
    """Until this process ends."""
    if not is_handed_down():
        _take(directory)


def for_job() -> None:
    """Keeps other runs out until this process ends."""
    _locks(_open(JOBS), fcntl.LOCK_SH, PATIENCE)


def end_with_run() -> None:
    """Nothing waits for the job of a run that has died. A node that cannot see the run's lock lets its job finish."""

    def wait() -> None:
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        os._exit(1)

    descriptor = _open(RUN)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        threading.Thread(target=wait, daemon=True).start()
        return
    except OSError:
        return
    is_dead = _holder(descriptor).endswith(f" on {socket.gethostname()}")
    os.close(descriptor)
    if is_dead:
        os._exit(1)


def has_snakemakes(directory: Path) -> bool:
    """Whether Snakemake's own lock is there. With ours free, that run was killed or is on a machine out of sight."""
    return any((directory / ".snakemake" / "locks").glob("*.lock"))
