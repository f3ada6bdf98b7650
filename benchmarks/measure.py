"""Run the real workflow in a folder and measure it. Linux only, since it pins the run to processors."""

import io
import json
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import psutil

from sortcycle.config.layers import expanded
from sortcycle.locations import ROOT


class Run(NamedTuple):
    seconds: float
    total_mb: float  # the peak, over all processes together
    jobs: list[dict[str, Any]]  # each job's receipt, with cpu_seconds and peak_mb

    @property
    def job_mb(self) -> float:
        return max(job["peak_mb"] for job in self.jobs)


def spread(values: Sequence[float], form: str = ".3g") -> str:
    """The median, with the range over repeats."""
    return f"{median(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def checkout(commit: str, folder: Path) -> Path:
    """An earlier commit's files, for the `source` of `run`. Its code and today's are compiled, as an install's is."""
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "src", ROOT / "src"], check=True)
    return folder


def _memory(process: psutil.Process) -> float:
    with suppress(psutil.Error):
        return sum(member.memory_info().rss for member in (process, *process.children(recursive=True))) / 1e6
    return 0


def run(
    folder: Path,
    changes: dict[str, Any],
    *targets: str,
    cores: int = 2,
    processors: int = 2,
    source: Path | None = None,
) -> Run:
    """`source` is another checkout to run in place of this one."""
    folder.mkdir(exist_ok=True)
    (folder / "config.yaml").write_text(json.dumps({"label": None} | expanded(changes)))
    allowed, peak, started = sorted(os.sched_getaffinity(0))[:processors], 0.0, time.perf_counter()
    with (folder / "output.txt").open("w") as log:
        process = psutil.Popen(
            [sys.executable, "-m", "sortcycle", "run", *targets, "--cores", str(cores)],
            cwd=folder,
            env={key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
            | ({"PYTHONPATH": str(source / "src")} if source else {}),
            stdout=log,
            stderr=subprocess.STDOUT,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        while process.poll() is None:
            peak = max(peak, _memory(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.5)
    seconds = time.perf_counter() - started
    if process.returncode:
        sys.exit((folder / "output.txt").read_text()[-3000:])
    return Run(
        seconds, peak, [json.loads(path.read_text()) for path in (folder / "results" / ".receipts").rglob("*.json")]
    )
