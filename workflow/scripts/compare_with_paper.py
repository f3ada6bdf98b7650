"""The paper's numbers and the scenarios, side by side."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.reporting.tables.comparison import scenarios_table
from sortcycle.reporting.tables.replication import every_scenario, replication_table
from sortcycle.reporting.tables.typeset import write_tables

with job_of(snakemake) as job:
    job.write(every_scenario(job.scenarios))
    tables = {"replication": replication_table(job.scenarios), "scenarios": scenarios_table(job.scenarios)}
    write_tables(tables, map(Path, snakemake.output.typeset))
