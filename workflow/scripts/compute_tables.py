"""The tables that a rule names as its outputs. src/sortcycle/steps/plan says which function makes each."""

from sortcycle_job import job_of

with job_of(snakemake) as job:
    job.compute()
