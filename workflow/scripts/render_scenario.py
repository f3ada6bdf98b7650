"""A scenario's figures and tables, its settings, and what changed since its last estimates."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.history import keep, write_settings
from sortcycle.reporting.revision import write_revision
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import write_tables

with job_of(snakemake) as job:
    r, folder = job.scenario, Path("results", job.scenario.name)
    job.draw()
    typeset = [path for path in job.outputs if path.parent == folder / "tables"]
    write_tables({name: scenario_table(r, name) for name in TABLES}, typeset, r.name)
    write_settings(r, folder / "config.yaml")
    old, new = keep(r, Path("results/history"))
    job.outputs += write_revision(old, new, folder / "revision", job.provenance)
