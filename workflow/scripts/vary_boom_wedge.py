"""The estimates under other assumptions about booms."""

from sortcycle_job import job_of

from sortcycle.steps.assumptions import vary_boom_wedge

with job_of(snakemake) as job:
    job.compute(vary_boom_wedge)
