"""Start Snakemake, log what it says, show its progress, and stop it cleanly."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from sortcycle.cli.display import progress_display
from sortcycle.locations import ROOT, STATE
from sortcycle.workflow.logs import failures

SECONDS_TO_NOTICE = 0.5  # in which Snakemake shows whether a signal has reached it too
KILLED = "Error: a job was ended from outside, perhaps for lack of memory. Try fewer --cores."
LOCKED = "Error: another run is using this directory, or one was killed. If none is running: sortcycle resume"


class Outcome(NamedTuple):
    code: int
    idle: bool = False  # everything was up to date


def _command(process: psutil.Process) -> str:
    with suppress(psutil.Error):
        return " ".join(process.cmdline())
    return ""


@contextmanager
def _stopping(process: subprocess.Popen[str], said: list[str]) -> Iterator[list[int]]:
    """On Ctrl-C or `kill`, interrupt Snakemake once and let it cancel its jobs and release its lock."""
    received: list[int] = []

    def interrupt() -> None:
        with suppress(psutil.Error):
            snakemake = psutil.Process(process.pid)
            scripts = [job for job in snakemake.children(recursive=True) if ".snakemake/scripts" in _command(job)]
            if not any("Terminating processes" in line for line in said[-200:]):
                snakemake.send_signal(signal.SIGINT)
            for script in scripts:  # which Snakemake would wait for
                with suppress(psutil.Error):
                    script.terminate()

    def handle(number: int, _: Any) -> None:
        received.append(number)
        timer = threading.Timer(SECONDS_TO_NOTICE, interrupt)
        timer.daemon = True
        timer.start()

    numbers = [signal.SIGINT, signal.SIGTERM] + [signal.SIGHUP] * (signal.getsignal(signal.SIGHUP) != signal.SIG_IGN)
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _cause(said: list[str], directory: Path, since: float, log: Path) -> str:
    """Ours if there is one, and otherwise the end of what Snakemake said."""
    text = "".join(said)
    if mistake := re.search(r"^Configuration error: .*", text, re.MULTILINE):
        return mistake[0]
    if "LockException" in text:
        return LOCKED
    if failed := failures(directory, since):
        return "\n".join(failed)
    if re.search(r"Signals\.SIGKILL|exit status 137", text):
        return f"{KILLED}\nLog: {log}"
    if usage := re.search(r"^\S+: error: (.*)", text, re.MULTILINE):
        return f"Error: {usage[1]}. See sortcycle run --help."
    errors = [i for i, line in enumerate(said) if re.match(r"\w*(Error|Exception)\b", line)]
    shown = [line.rstrip() for line in (said[errors[0] :][:6] if errors else said[-6:]) if line.strip()]
    return "\n".join([*shown, f"Log: {log}"])


def snakemake(arguments: Sequence[str], directory: Path, verbose: bool) -> Outcome:
    """What it prints as an answer, such as a dry run's jobs or the summary, is passed on. The rest is logged."""
    command = [sys.executable, "-P", "-m", "snakemake", *arguments]
    command += ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(directory)]
    log, since, said = directory / "results" / "logs" / "snakemake.log", time.time(), list[str]()
    if "--dry-run" in arguments:  # which leaves results/ as it is
        log = directory / STATE / "dry-run.log"
    os.environ.pop("SORTCYCLE_RUN", None)  # this is a run of its own, even if a job of another one started it
    signal.signal(
        signal.SIGINT, signal.default_int_handler
    )  # in the background, Snakemake would inherit an ignored one
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as answer,
        subprocess.Popen(command, stdout=answer, stderr=subprocess.PIPE, text=True, errors="replace") as process,
        _stopping(process, said) as signals,
    ):
        assert process.stderr
        log.parent.mkdir(parents=True, exist_ok=True)
        with progress_display(verbose) as show, log.open("a", 1, encoding="utf-8") as file:
            for line in process.stderr:
                said.append(line)
                file.write(line)
                show(line)
        code = process.wait()
        answer.seek(0)
        answered = answer.read()
    if signals:
        print("Stopped. Finished jobs are kept: run the same command to go on.", file=sys.stderr)
        return Outcome(128 + signals[0])
    if code:
        print(_cause([*answered.splitlines(True), *said], directory, since, log), file=sys.stderr)
        return Outcome(code)
    print(answered, end="", flush=True)
    return Outcome(0, idle=any(line.startswith("Nothing to be done") for line in said))
