"""Two scenarios, side by side."""

from sortcycle_job import job_of

from sortcycle.reporting.revision import write_revision

with job_of(snakemake) as job:
    old, new = job.scenarios[0], job.scenarios[-1]
    job.outputs += write_revision(old, new, job.outputs[0], job.provenance, between_scenarios=True)
