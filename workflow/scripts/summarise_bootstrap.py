"""The bootstrap's intervals."""

from sortcycle_job import job_of

from sortcycle.steps.infer import bootstrap_draws, summarise_bootstrap

with job_of(snakemake) as job:
    job.compute(bootstrap_draws, summarise_bootstrap)
