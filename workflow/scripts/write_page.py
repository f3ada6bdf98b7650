"""A scenario's own page."""

from sortcycle_job import job_of

from sortcycle.files import write_text
from sortcycle.reporting.documents.scenario_page import scenario_page
from sortcycle.workflow.aside import RESULTS

with job_of(snakemake) as job:
    write_text(job.outputs[0], scenario_page(job.scenario, RESULTS))
