"""From the data to every table and figure of Gola and Tang, "Sorting along Business Cycles"."""

from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")


configfile: Path(workflow.basedir) / "config.yaml"


report: "workflow/captions/workflow.rst"


include: "rules/common/settings.smk"
include: "rules/common/series.smk"
include: "rules/common/results.smk"
include: "rules/common/hooks.smk"
include: "rules/data.smk"
include: "rules/estimate.smk"
include: "rules/simulate.smk"
include: "rules/report.smk"


rule all:
    default_target: True
    localrule: True
    input:
        "results/replication.parquet",
        "results/report.html",
        "results/README.md",
        "results/summary.txt",


onsuccess:
    print_summary()


onerror:
    print_errors()
