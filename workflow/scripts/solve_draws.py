"""The economy at one shard's draws."""

from sortcycle_job import job_of

from sortcycle.steps.bands import solve_draws

with job_of(snakemake) as job:
    job.compute(solve_draws)
