from pathlib import Path

from job import Job

from sortcycle.reporting.catalogue import read_captions
from sortcycle.reporting.documents.readme import jobs_behind, replication_readme
from sortcycle.reporting.results import by_scenario
from sortcycle.store import write_text

with Job() as job:
    run, jobs = by_scenario(job.scenarios, job.input.results), jobs_behind(job.input, Path("results/logs"))
    write_text(job.output.readme, replication_readme(run, jobs, read_captions(job.input.captions)))
