"""Each scenario's economy as a model file for Dynare."""

from sortcycle_job import job_of

from sortcycle.files import write_text
from sortcycle.reporting.dynare import model_file

with job_of(snakemake) as job:
    for r, path in zip(job.scenarios, job.outputs, strict=True):
        write_text(path, model_file(r))
