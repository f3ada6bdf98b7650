"""Every table in another format."""

from sortcycle_job import job_of

from sortcycle.workflow.export import export_all

with job_of(snakemake) as job:
    export_all(job)
