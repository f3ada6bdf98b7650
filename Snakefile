"""From the data to every table and figure of Gola and Tang, "Sorting along Business Cycles"."""

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A file of the user's, such as random.py, must never be imported in place of a library.
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() not in (Path.cwd(), Path(workflow.basedir).resolve())]


report: "workflow/captions/workflow.rst"


include: "rules/common.smk"
include: "rules/jobs.smk"


rule all:
    """Every scenario in `run`, the report and the replication README."""
    default_target: True
    localrule: True
    input:
        everything,


rule panel:
    """On request: the firm panel of every scenario in `run`."""
    localrule: True
    input:
        expand("results/{scenario}/panel.parquet", scenario=RUN.config.run),


rule downloads:
    """Every FRED series that the scenarios in `run` use."""
    localrule: True
    input:
        [path for path, request in RUN.jobs.downloads(RUN.config.run).items() if request["kind"] == "fred"],


onstart:
    begin()


onsuccess:
    finish()


onerror:
    print_failures()
