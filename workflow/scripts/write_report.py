from job import Job

from sortcycle.reporting.catalogue import read_captions
from sortcycle.reporting.documents.page import report_page
from sortcycle.reporting.documents.summary import run_summary
from sortcycle.reporting.results import by_scenario
from sortcycle.store import write_text

with Job() as job:
    run = by_scenario(job.scenarios, [*job.input.results, *job.input.figures, *job.input.revisions])
    write_text(job.output.page, report_page(run, job.read("replication"), read_captions(job.input.captions)))
    write_text(job.output.summary, run_summary(run))
