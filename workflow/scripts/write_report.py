"""The report page."""

from sortcycle_job import job_of

from sortcycle.files import write_text
from sortcycle.workflow.documents import report_text

with job_of(snakemake) as job:
    write_text(job.outputs[0], report_text(job.run, job.scenarios))
