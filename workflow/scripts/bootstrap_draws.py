"""One shard of the bootstrap."""

from sortcycle_job import job_of

from sortcycle.steps.infer import bootstrap_draws

with job_of(snakemake) as job:
    job.compute(bootstrap_draws)
