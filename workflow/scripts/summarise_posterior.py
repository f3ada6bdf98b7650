"""The posterior."""

from sortcycle_job import job_of

from sortcycle.steps.likelihood import sample_posterior, summarise_posterior

with job_of(snakemake) as job:
    job.compute(sample_posterior, summarise_posterior)
