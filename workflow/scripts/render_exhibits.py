"""The figures and typeset tables that a rule names. src/sortcycle/reporting/exhibits says which function makes each."""

from sortcycle_job import job_of

with job_of(snakemake) as job:
    job.render()
