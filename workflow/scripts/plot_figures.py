from job import Job

from sortcycle.reporting.figures.scenario import draw_figures
from sortcycle.reporting.results import Results

with Job() as job:
    draw_figures(Results(job.wildcards.scenario, job.settings, job.input.results), job.output.figures)
