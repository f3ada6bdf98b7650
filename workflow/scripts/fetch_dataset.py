"""One data set of the catalogue."""

from sortcycle_job import job_of

from sortcycle.data.downloads import download

with job_of(snakemake) as job:
    job.notice(download(job.run.request(snakemake.output[0]), job.outputs[0]))
