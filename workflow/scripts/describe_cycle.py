"""The business cycle, beside the data."""

from sortcycle_job import job_of

from sortcycle.steps.cycle import describe_cycle
from sortcycle.steps.dating import date_recessions
from sortcycle.steps.simulate import compare_untargeted
from sortcycle.steps.welfare import price_recessions

with job_of(snakemake) as job:
    job.compute(describe_cycle, compare_untargeted, date_recessions, price_recessions)
