"""Start Snakemake, log what it says, show its progress, and stop it cleanly."""

import errno
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from sortcycle.cli.display import Show, progress_display
from sortcycle.locations import BEGUN, ROOT, STATE
from sortcycle.workflow.lock import HANDED_DOWN
from sortcycle.workflow.logs import FULL, cannot_write, failures, forget_failures
from sortcycle.workflow.stopping import GRACE, stop

SECONDS_TO_NOTICE = 0.5  # in which Snakemake shows whether a signal has reached it too
LAST_WORDS = 2  # seconds to wait for them. The jobs of a Snakemake that was killed keep its output open
KILLED = "Error: a job was ended from outside, perhaps for lack of memory. Try fewer --cores."
LOCKED = "another run is using this directory, or one was killed. If none is running: sortcycle resume"


class Outcome(NamedTuple):
    code: int
    idle: bool = False  # everything was up to date
    began: bool = True  # jobs were started, or would have been but for a signal


@contextmanager
def _stopping(process: subprocess.Popen[str], said: list[str]) -> Iterator[list[int]]:
    """On Ctrl-C or `kill`, let Snakemake cancel its jobs and release its lock. A second Ctrl-C does not wait."""
    received: list[int] = []

    def interrupt() -> None:
        has_noticed = any("Terminating processes" in line for line in said[-200:])
        stop(process.pid, not has_noticed, 0 if received.count(signal.SIGINT) > 1 else GRACE)

    def handle(number: int, _: Any) -> None:
        received.append(number)
        timer = threading.Timer(SECONDS_TO_NOTICE, interrupt)
        timer.daemon = True
        timer.start()

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _cause(said: list[str], code: int, directory: Path, log: Path) -> str:
    """Ours if there is one, and otherwise the end of what Snakemake said."""
    text = "".join(said)
    for number in FULL:
        if os.strerror(number) in text:  # and then a job may not have been able to record its failure
            return f"Error: {cannot_write(OSError(number, '', str(directory.resolve())))}"
    if failed := failures(directory):
        return "\n".join(failed)
    if "LockException" in text:
        return f"Error: {LOCKED}"
    if code == -signal.SIGKILL or re.search(r"Signals\.SIGKILL|exit status 137", text):
        return f"{KILLED}\nLog: {log}"
    if usage := re.search(r"^\S+: error: (.*)", text, re.MULTILINE):
        return f"Error: {usage[1]}. See sortcycle run --help."
    if refused := re.search(rf"\[Errno ({errno.EACCES}|{errno.EROFS})\] ([\w -]+): '(.*?)'", text):
        return f"Error: {cannot_write(OSError(int(refused[1]), refused[2], refused[3]))}"
    if skewed := re.search(r"than input (.*?) \(.*clock skew", text):
        return (
            f"Error: {skewed[1]} is dated in the future, and we may not change its date. Ask its owner to `touch` it."
        )
    errors = [i for i, line in enumerate(said) if re.match(r"\w*(Error|Exception)\b", line)]
    shown = [line.rstrip() for line in (said[errors[0] :][:6] if errors else said[-6:]) if line.strip()]
    return "\n".join([*shown, f"Log: {log}"])


def _relay(lines: IO[str], said: list[str], log: IO[bytes], show: Show) -> None:
    """To the last line, whatever happens to the log or the screen: Snakemake hangs if nobody takes its output."""
    for line in lines:
        said.append(line)
        with suppress(OSError, ValueError):  # the disk is full, or the log was closed on a job that outlived its run
            log.write(line.encode())
        with suppress(OSError):
            show(line)


def _has_cache_folder() -> bool:
    """Snakemake cannot start without one, and Matplotlib would list the fonts again in every job."""
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "snakemake", "snakemake")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(b"room")
        return True
    return False


def _environment(directory: Path, lock: int, on_cluster: bool) -> dict[str, str]:
    """A home folder that the login node can write to may be read-only on the others."""
    environment = os.environ | {HANDED_DOWN: str(lock)}
    environment.pop("SORTCYCLE_RUN", None)  # this is a run of its own, even if a job of another one started it
    if (on_cluster and "XDG_CACHE_HOME" not in environment) or not _has_cache_folder():
        cache = (directory / STATE / "cache").resolve()
        environment["XDG_CACHE_HOME"] = str(cache)
        environment.setdefault("MPLCONFIGDIR", str(cache / "matplotlib"))
    return environment


def snakemake(arguments: Sequence[str], directory: Path, verbose: bool, lock: int, on_cluster: bool) -> Outcome:
    """What it prints as an answer, such as a dry run's jobs or the summary, is passed on. The rest is logged."""
    command = [sys.executable, "-P", "-m", "snakemake", *arguments]
    command += ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(directory)]
    log, said = directory / "results" / "logs" / "snakemake.log", list[str]()
    if "--dry-run" in arguments:  # which leaves results/ as it is
        log = directory / STATE / "dry-run.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    forget_failures(directory)
    (directory / BEGUN).unlink(missing_ok=True)
    # In the background, Snakemake would inherit an ignored Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with log.open("ab", 0) as file, tempfile.TemporaryFile("w+", encoding="utf-8") as answer:
        process = subprocess.Popen(
            command,
            stdout=answer,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            env=_environment(directory, lock, on_cluster),
            pass_fds=[lock],
        )
        with _stopping(process, said) as signals, progress_display(verbose) as show:
            (relay := threading.Thread(target=_relay, args=(process.stderr, said, file, show), daemon=True)).start()
            code = process.wait()
            relay.join(LAST_WORDS)
        answer.seek(0)
        answered = answer.read()
    if signals:
        advice = "call sortcycle resume" if code == -signal.SIGKILL else "run the same command"
        print(f"Stopped. Finished jobs are kept: {advice} to go on.", file=sys.stderr)
        return Outcome(128 + signals[0])
    began = (directory / BEGUN).exists()
    if code:
        print(answered if began else "", end="", flush=True)  # such as which files were copied before the jobs began
        print(_cause([*answered.splitlines(True), *said], code, directory, log), file=sys.stderr)
        return Outcome(code if code > 0 else 128 - code, began=began)
    print(answered, end="", flush=True)
    return Outcome(0, any(line.startswith("Nothing to be done") for line in said), began)
