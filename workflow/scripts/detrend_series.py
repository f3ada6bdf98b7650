"""Each series with its cycle."""

from sortcycle_job import job_of

from sortcycle.steps.data import detrend_series

with job_of(snakemake) as job:
    job.compute(detrend_series)
