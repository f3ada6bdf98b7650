"""What changed since a scenario's last estimates."""

from sortcycle_job import job_of

from sortcycle.reporting.revision import revise

with job_of(snakemake) as job:
    job.outputs += revise(job.scenario, job.provenance)
