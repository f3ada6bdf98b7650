"""Bands for the impulse responses."""

from sortcycle_job import job_of

from sortcycle.steps.bands import bound_responses, solve_draws

with job_of(snakemake) as job:
    job.compute(solve_draws, bound_responses)
