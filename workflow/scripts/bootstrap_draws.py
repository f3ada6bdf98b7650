from job import Job

from sortcycle.estimation.bootstrap import bootstrap_shard
from sortcycle.estimation.criterion import build_criterion

with Job() as job:
    sample = job.read("sample")
    criterion = build_criterion(job.settings, job.read("targets"), sample)
    job.write(shard=bootstrap_shard(criterion, sample, job.read("starts"), *job.shard))
