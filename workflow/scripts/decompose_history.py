"""The shocks behind each observed year."""

from sortcycle_job import job_of

from sortcycle.steps.decomposition import decompose_history

with job_of(snakemake) as job:
    job.compute(decompose_history)
