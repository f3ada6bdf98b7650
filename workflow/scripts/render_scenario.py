"""A scenario's figures and tables, its settings, and what changed since its last estimates."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.reporting.history import keep, write_settings
from sortcycle.reporting.revision import write_revision

with job_of(snakemake) as job:
    r, folder = job.scenario, Path("results", job.scenario.name)
    job.render()
    write_settings(r, folder / "config.yaml")
    old, new = keep(r, Path("results/history"))
    job.outputs += write_revision(old, new, folder / "revision", job.provenance)
