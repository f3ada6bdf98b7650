"""One shard of the search."""

from sortcycle_job import job_of

from sortcycle.steps.search import search_starts

with job_of(snakemake) as job:
    job.compute(search_starts)
