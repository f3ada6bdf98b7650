"""From the data to every table and figure of Gola and Tang, "Sorting along Business Cycles"."""

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/captions/workflow.rst"


include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/estimate.smk"
include: "rules/infer.smk"
include: "rules/simulate.smk"
include: "rules/render.smk"
include: "rules/experiment.smk"
include: "rules/report.smk"
include: "rules/sweep.smk"


if hasattr(rules, "write_report") and rules.write_report.output[0] != "results/report.html":
    sys.exit("Configuration error: sortcycle's files must lie in results/. Remove the module's `prefix`.")


rule all:
    """Every scenario in `run`, the report and the replication README."""
    default_target: True
    localrule: True
    input:
        "results/report.html",
        "results/README.md",
        "results/summary.txt",


rule panel:
    """On request: the firm panel of every scenario in `run`."""
    localrule: True
    input:
        expand("results/{scenario}/panel.parquet", scenario=RUN.config.run),


rule downloads:
    """Every FRED series that the scenarios in `run` use."""
    localrule: True
    input:
        fred_downloads,


onstart:
    print(or_stop(handlers.begin, MARKERS), end="", flush=True)


onsuccess:
    print(or_stop(handlers.finish, MARKERS), end="")


onerror:
    print(handlers.fail(), file=sys.stderr)
