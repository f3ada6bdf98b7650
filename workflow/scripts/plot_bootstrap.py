"""The figure of the bootstrap."""

from sortcycle_job import job_of

with job_of(snakemake) as job:
    job.draw()
