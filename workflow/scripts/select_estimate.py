"""The best of the searches, and its fit."""

from sortcycle_job import job_of

from sortcycle.steps.search import draw_starts, search_starts, select_estimate

with job_of(snakemake) as job:
    job.compute(draw_starts, search_starts, select_estimate)
