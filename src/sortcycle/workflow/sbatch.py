"""The two commands that Snakemake's generic executor needs for Slurm: `submit SCRIPT` and `status NUMBER`."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

LOGS = Path(".snakemake/slurm_logs")
OPTIONS = {"mem_mb": "mem", "runtime": "time", "slurm_account": "account", "slurm_partition": "partition"}
OPTIONS |= {"constraint": "constraint", "qos": "qos"}  # by the names that Snakemake's Slurm plugin gives them
FAILED = ("BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT")


def ask(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def submit(script: str) -> str:
    """The new job's number. Snakemake writes the job's resources into its script."""
    job = json.loads(re.findall(r"^# properties = (.*)", Path(script).read_text(encoding="utf-8"), re.MULTILINE)[0])
    resources = job["resources"]
    options = [f"--{option}={resources[name]}" for name, option in OPTIONS.items() if name in resources]
    options += [f"--cpus-per-task={job['threads']}", *shlex.split(resources.get("slurm_extra", ""))]
    LOGS.mkdir(parents=True, exist_ok=True)
    if (answer := ask("sbatch", "--parsable", f"--output={LOGS}/%j.log", *options, script)).returncode:
        sys.exit(answer.stderr)
    return answer.stdout.strip().partition(";")[0]


def status(number: str) -> str:
    """A job that Slurm has forgotten has ended. Snakemake then fails it if its files are missing."""
    answer = ask("squeue", "--noheader", "--states=all", "--format=%T", f"--jobs={number}")
    if answer.returncode and "Invalid job id" not in answer.stderr:
        return "running"  # Slurm is busy, so ask again later
    state = answer.stdout.strip()
    return "success" if state in ("", "COMPLETED") else "failed" if state in FAILED else "running"


if __name__ == "__main__":
    print({"submit": submit, "status": status}[sys.argv[1]](sys.argv[2]))
