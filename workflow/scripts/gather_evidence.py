"""The data on the paper's two facts."""

from pathlib import Path

from sortcycle_job import job_of

from sortcycle.reporting.figures.evidence import evidence_figure
from sortcycle.reporting.figures.style import save, styled
from sortcycle.reporting.tables.evidence import evidence_table
from sortcycle.reporting.tables.typeset import write_tables
from sortcycle.steps.evidence import build_evidence

with job_of(snakemake) as job:
    job.write(evidence := build_evidence(job.scenarios))
    write_tables({"evidence": evidence_table(evidence)}, map(Path, snakemake.output.typeset))
    with styled():
        save(evidence_figure(evidence), map(Path, snakemake.output.figure))
