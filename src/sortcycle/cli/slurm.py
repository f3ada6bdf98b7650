"""How jobs go to Slurm, and how Snakemake learns that they have ended.

Snakemake's Slurm plugin can wait for ever in three ways. Asking the accounting database, version 2.8 does not recognise
the state "CANCELLED by USER". Asking `squeue`, it misses a job that has left the queue, MinJobAge seconds after its
end. And it takes a job that was preempted and not requeued for one that still runs. So we ask `squeue`, and where
MinJobAge is too short or jobs can be preempted we use the generic executor with workflow/sbatch.py.
"""

import re
import shlex
import sys
from importlib.util import find_spec

from sortcycle.errors import SortcycleError
from sortcycle.locations import ROOT
from sortcycle.workflow.sbatch import ask

PROFILE = ("--profile", str(ROOT / "workflow" / "profiles" / "slurm"))
SAFE_JOB_AGE = 300  # seconds, and Slurm's default. The plugin asks at least every 180.
NO_PREEMPTION = (None, "(null)", "preempt/none")  # the PreemptType, in the words of various versions


def _require(plugin: str, name: str) -> None:
    if not find_spec(f"snakemake_executor_plugin_{plugin.replace('-', '_')}"):
        raise SortcycleError(
            f"Snakemake's {name} plugin is not installed. In a checkout, use `make cluster`. "
            f"Otherwise: pip install snakemake-executor-plugin-{plugin}"
        )


def _site() -> dict[str, str]:
    """Slurm's settings, each cut to its first word."""
    try:
        if (answer := ask("scontrol", "show", "config")).returncode == 0:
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
    if int(site.get("MinJobAge", 0)) >= SAFE_JOB_AGE and site.get("PreemptType") in NO_PREEMPTION:
        return PROFILE
    _require("cluster-generic", "generic cluster")
    commands = {name: f"{sys.executable} -P -m sortcycle.workflow.sbatch {name}" for name in ("submit", "status")}
    commands["cancel"] = "scancel"
    return (*PROFILE, "--executor=cluster-generic", *(f"--cluster-generic-{k}-cmd={v}" for k, v in commands.items()))
