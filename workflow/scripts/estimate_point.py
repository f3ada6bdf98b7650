"""One point of the sweep."""

from sortcycle_job import job_of

from sortcycle.steps.plan import STEPS
from sortcycle.steps.sweep import estimate_point

with job_of(snakemake) as job:
    job.scenario.steps = list(STEPS.values())  # a point is one job, so it may compute whatever it needs
    job.write(estimate_point(job.scenario))
