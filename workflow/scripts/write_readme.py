"""The replication README."""

from sortcycle_job import job_of

from sortcycle.files import write_text
from sortcycle.workflow.documents import readme_text

with job_of(snakemake) as job:
    write_text(job.outputs[0], readme_text(job.run, job.scenarios, job.receipts.behind(job.inputs)))
