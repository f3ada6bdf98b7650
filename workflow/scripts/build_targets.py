"""The moments to match."""

from sortcycle_job import job_of

from sortcycle.steps.data import build_targets

with job_of(snakemake) as job:
    job.compute(build_targets)
