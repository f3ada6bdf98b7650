from job import Job

from sortcycle.estimation.sweep import gather_points
from sortcycle.reporting.figures.style import save
from sortcycle.reporting.sweep import sweep_figure, sweep_summary, sweep_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.store import write_text

with Job() as job:
    sweep = gather_points(job.params.grid, job.read_all("points"))
    job.write(sweep=sweep)
    write_tables({"sweep": sweep_table(sweep)}, job.output.tables)
    save(sweep_figure(sweep), job.output.figures)
    write_text(job.output.summary, sweep_summary(sweep))
