"""The panel of firms, written piece by piece."""

from sortcycle_job import job_of

from sortcycle.steps.firms import simulate_panel
from sortcycle.store import write_pieces

with job_of(snakemake) as job:
    for warning in write_pieces(job.outputs[0], simulate_panel(job.scenario), job.provenance):
        job.notice(f"{job.outputs[0]}: {warning}")
