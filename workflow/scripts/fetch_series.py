"""One series from FRED."""

import fcntl

from sortcycle_job import job_of

from sortcycle.data.downloads import download
from sortcycle.locations import STATE

with job_of(snakemake) as job, (STATE / "fred.lock").open("w") as lock:
    fcntl.flock(lock, fcntl.LOCK_EX)  # one request at a time, to keep within FRED's rate limit
    job.notice(download(job.run.request(snakemake.output[0]), job.outputs[0]))
