"""One series as annual values."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.data.series import prepare_series

with job_of(snakemake) as job:
    job.write(prepare_series(job.given, Path(*job.inputs)))
