from job import Job

from sortcycle.estimation.criterion import build_criterion
from sortcycle.estimation.search import search_shard

with Job() as job:
    criterion = build_criterion(job.settings, job.read("targets"), job.read("sample"))
    job.write(shard=search_shard(criterion, job.read("points"), *job.shard))
