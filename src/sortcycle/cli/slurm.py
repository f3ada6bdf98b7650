"""How jobs go to Slurm, and how Snakemake learns that they have ended.

Slurm's accounting database remembers every job. Without it, `squeue` forgets a job MinJobAge seconds after its end,
and Snakemake's Slurm plugin waits for ever on a job that it missed. Where that could happen, jobs go through the
generic executor instead, which calls this module to submit a job and to ask after it.
"""

import json
import re
import shlex
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from sortcycle.errors import SortcycleError
from sortcycle.locations import ROOT

PROFILE = ("--profile", str(ROOT / "workflow" / "profiles" / "slurm"))
SAFE_JOB_AGE = 300  # seconds, and Slurm's default. The plugin asks at least every 180.
LOGS = Path(".snakemake/slurm_logs")
OPTIONS = {"mem_mb": "mem", "runtime": "time", "slurm_account": "account", "slurm_partition": "partition"}
FAILED = ("BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT")


def _ask(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def _require(plugin: str, name: str) -> None:
    if not find_spec(f"snakemake_executor_plugin_{plugin.replace('-', '_')}"):
        raise SortcycleError(
            f"Snakemake's {name} plugin is not installed. In a checkout, use `make cluster`. "
            f"Otherwise: pip install snakemake-executor-plugin-{plugin}"
        )


def _site() -> dict[str, str]:
    """Slurm's settings, each cut to its first word."""
    try:
        if (answer := _ask("scontrol", "show", "config")).returncode == 0:
            return dict(re.findall(r"^(\w+) += (\S+)", answer.stdout, re.MULTILINE))
        cause = answer.stderr.strip()
    except OSError as error:
        cause = str(error)
    raise SortcycleError(f"Slurm does not answer here ({cause}). Call this on your cluster's login node.")


def arguments() -> tuple[str, ...]:
    """Snakemake's, for this site."""
    _require("slurm", "Slurm")
    if shlex.quote(sys.executable) != sys.executable:
        raise SortcycleError(
            f"Snakemake cannot send {sys.executable} to Slurm, since it does not quote that path. Link the "
            "environment's folder to a plain path that the nodes share, and call LINK/bin/python -m sortcycle cluster."
        )
    site = _site()
    if site.get("AccountingStorageType", "").endswith("slurmdbd"):
        return (*PROFILE, "--slurm-status-command=sacct")
    if int(site.get("MinJobAge", 0)) >= SAFE_JOB_AGE:
        return (*PROFILE, "--slurm-status-command=squeue")
    _require("cluster-generic", "generic cluster")
    commands = {name: f"{sys.executable} -P -m {__name__} {name}" for name in ("submit", "status")}
    commands["cancel"] = "scancel"
    return (*PROFILE, "--executor=cluster-generic", *(f"--cluster-generic-{k}-cmd={v}" for k, v in commands.items()))


def submit(script: str) -> str:
    """The new job's number. Snakemake writes the job's resources into its script."""
    job = json.loads(re.findall(r"^# properties = (.*)", Path(script).read_text(encoding="utf-8"), re.MULTILINE)[0])
    resources = job["resources"]
    options = [f"--{option}={resources[name]}" for name, option in OPTIONS.items() if name in resources]
    options += [f"--cpus-per-task={job['threads']}", *shlex.split(resources.get("slurm_extra", ""))]
    LOGS.mkdir(parents=True, exist_ok=True)
    if (answer := _ask("sbatch", "--parsable", f"--output={LOGS}/%j.log", *options, script)).returncode:
        sys.exit(answer.stderr)
    return answer.stdout.strip().partition(";")[0]


def status(number: str) -> str:
    """A job that Slurm has forgotten has ended. Snakemake then fails it if its files are missing."""
    answer = _ask("squeue", "--noheader", "--states=all", "--format=%T", f"--jobs={number}")
    if answer.returncode and "Invalid job id" not in answer.stderr:
        return "running"  # Slurm is busy, so ask again later
    state = answer.stdout.strip()
    return "success" if state in ("", "COMPLETED") else "failed" if state in FAILED else "running"


if __name__ == "__main__":
    print({"submit": submit, "status": status}[sys.argv[1]](sys.argv[2]))
