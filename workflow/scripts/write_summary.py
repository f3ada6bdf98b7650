"""The summary."""

from sortcycle_job import job_of

from sortcycle.files import write_text
from sortcycle.reporting.documents.summary import run_summary

with job_of(snakemake) as job:
    write_text(job.outputs[0], run_summary(job.scenarios, job.given))
