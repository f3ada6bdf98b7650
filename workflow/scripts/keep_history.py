from pathlib import Path

from job import Job

from sortcycle.reporting.history import keep, write_settings
from sortcycle.reporting.results import Results
from sortcycle.reporting.revision import write_revision

with Job() as job:
    current = Results(job.wildcards.scenario, job.settings, job.input.results)
    write_settings(job.settings, Path(job.output.config))
    write_revision(*keep(current, Path("results/history")), Path(job.output.revision), job.provenance)
