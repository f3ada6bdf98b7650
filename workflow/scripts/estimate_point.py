from job import Job

from sortcycle.estimation.sweep import estimate_point

with Job() as job:
    job.write(point=estimate_point(job.settings, job.series()))
