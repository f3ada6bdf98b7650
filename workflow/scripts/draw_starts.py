"""The starting points of the search."""

from sortcycle_job import job_of

from sortcycle.steps.search import draw_starts

with job_of(snakemake) as job:
    job.compute(draw_starts)
