"""The report and its appendix."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.files import write_text
from sortcycle.workflow.documents import report_texts

with job_of(snakemake) as job:
    for path, text in report_texts(job.run, job.scenarios).items():
        write_text(Path(path), text)
