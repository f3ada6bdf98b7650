"""Standard errors and their diagnostics."""

from sortcycle_job import job_of

from sortcycle.steps.infer import infer_errors, profile_objective

with job_of(snakemake) as job:
    job.compute(infer_errors, profile_objective)
