from job import Job

from sortcycle.estimation.criterion import build_criterion
from sortcycle.estimation.search import estimate_of, fit_table, select

with Job() as job:
    criterion = build_criterion(job.settings, job.read("targets"), job.read("sample"))
    starts = select(criterion.moments, job.read_all("shards"))
    job.write(starts=starts, fit=fit_table(criterion, estimate_of(starts, criterion.moments.free)))
