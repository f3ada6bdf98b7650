from job import Job

from sortcycle.data.targets import build_targets, target_sample

with Job() as job:
    series = job.series()
    sample = target_sample(job.settings, series)
    job.write(sample=sample, targets=build_targets(job.settings, series, sample))
