"""A scenario's figures and tables, its settings, and what changed since its last estimates."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.reporting.history import write_settings
from sortcycle.reporting.revision import revise

with job_of(snakemake) as job:
    job.render()
    write_settings(job.scenario, Path("results", job.scenario.name, "config.yaml"))
    job.outputs += revise(job.scenario, job.provenance)
