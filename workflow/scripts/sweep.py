"""The sweep's table and figure."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.files import write_text
from sortcycle.reporting.figures.style import save, styled
from sortcycle.reporting.figures.sweep import sweep_figure
from sortcycle.reporting.tables.sweep import sweep_summary, sweep_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.steps.sweep import gather_points
from sortcycle.store import read_result

with job_of(snakemake) as job:
    job.write(points := gather_points(job.given, [read_result(path) for path in snakemake.input[:-1]]))
    write_text(snakemake.output.summary, sweep_summary(points))
    write_tables({"sweep": sweep_table(points)}, map(Path, snakemake.output.typeset))
    with styled():
        save(sweep_figure(points), map(Path, snakemake.output.figure))
