from pathlib import Path

from job import Job

from sortcycle.data.series import prepare_series

with Job() as job:
    job.write(series=prepare_series(job.params.reading, Path(job.params.path)))
