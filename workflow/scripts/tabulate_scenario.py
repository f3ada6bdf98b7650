from job import Job

from sortcycle.reporting.results import Results
from sortcycle.reporting.tables.scenario import scenario_tables
from sortcycle.reporting.tables.typeset import write_tables

with Job() as job:
    write_tables(scenario_tables(Results(job.wildcards.scenario, job.settings, job.input.results)), job.output.tables)
