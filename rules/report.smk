"""What spans the scenarios. Here `tables` gives those of every scenario in `run`."""


rule gather_evidence:
    """Correlate each series of wage or productivity dispersion with its country's GDP."""
    localrule: True
    input:
        tables("observations"),
        layout.bundled_files(),
        marker("gather_evidence"),
    output:
        table="results/evidence.parquet",
        typeset=typeset("results/tables", "evidence"),
        figure=figures("results/figures", "evidence"),
    log:
        "results/logs/gather_evidence.log",
    benchmark:
        "results/logs/gather_evidence.benchmark.tsv"
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("gather_evidence"),
    script:
        "../workflow/scripts/gather_evidence.py"


rule compare_with_paper:
    """Set every number that the paper prints beside ours, and the scenarios beside each other."""
    localrule: True
    input:
        tables(*REPLICATED, *ESTIMATED),
        marker("compare_with_paper"),
    output:
        table="results/replication.parquet",
        typeset=typeset("results/tables", "replication", "scenarios"),
    log:
        "results/logs/compare_with_paper.log",
    benchmark:
        "results/logs/compare_with_paper.benchmark.tsv"
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("compare_with_paper"),
    script:
        "../workflow/scripts/compare_with_paper.py"


rule write_page:
    """Write a scenario's own page, with all its tables and figures."""
    localrule: True
    input:
        tables(*RESULT_TABLES),
        every_figure,
        "results/{scenario}/revision/summary.txt",
        marker("write_page"),
    output:
        "results/{scenario}/report.html",
    log:
        "results/logs/{scenario}/write_page.log",
    benchmark:
        "results/logs/{scenario}/write_page.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("write_page"),
    script:
        "../workflow/scripts/write_page.py"


rule write_report:
    """Write the report and its appendix."""
    localrule: True
    input:
        tables(*RESULT_TABLES),
        every_figure,
        expand("results/{scenario}/report.html", scenario=RUN.config.run),
        "results/replication.parquet",
        "results/evidence.parquet",
        "results/figures/evidence.png",
        marker("write_report"),
    output:
        captioned("results/report.html", "Report"),
        "results/appendix.html",
    log:
        "results/logs/write_report.log",
    benchmark:
        "results/logs/write_report.benchmark.tsv"
    priority: 1
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("write_report"),
    script:
        "../workflow/scripts/write_report.py"


rule write_summary:
    """Write the lines that end a run."""
    localrule: True
    input:
        tables(*RESULT_TABLES),
        expand("results/{scenario}/revision/summary.txt", scenario=RUN.config.run),
        marker("write_summary"),
    output:
        "results/summary.txt",
    log:
        "results/logs/write_summary.log",
    benchmark:
        "results/logs/write_summary.benchmark.tsv"
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("write_summary"),
    script:
        "../workflow/scripts/write_summary.py"


rule write_readme:
    """Write the README that journals ask of a replication package."""
    localrule: True
    input:
        tables(*COMPARED),
        "results/evidence.parquet",
        "results/replication.parquet",
        expand("results/{scenario}/report.html", scenario=RUN.config.run),
        marker("write_readme"),
    output:
        "results/README.md",
    log:
        "results/logs/write_readme.log",
    benchmark:
        "results/logs/write_readme.benchmark.tsv"
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("write_readme"),
    script:
        "../workflow/scripts/write_readme.py"


rule compare_scenarios:
    """On request: two scenarios side by side."""
    localrule: True
    input:
        tables(*COMPARED, *ESTIMATED, "welfare"),
        marker("compare_scenarios"),
    output:
        update(directory("results/comparisons/{old}.vs.{new}")),
    log:
        "results/logs/comparisons/{old}.vs.{new}.log",
    benchmark:
        "results/logs/comparisons/{old}.vs.{new}.benchmark.tsv"
    wildcard_constraints:
        old=SCENARIO,
        new=SCENARIO,
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("compare_scenarios"),
    script:
        "../workflow/scripts/compare_scenarios.py"


# Snakemake refuses a job's folder beside another job's file in it, so this cannot run together with render_scenario.
rule revise_scenario:
    """On request, by the name of its folder: a scenario's revision alone."""
    localrule: True
    input:
        tables(*COMPARED, *ESTIMATED, "welfare"),
        marker("revise_scenario"),
    output:
        update(directory("results/{scenario}/revision")),
    log:
        "results/logs/{scenario}/revise_scenario.log",
    benchmark:
        "results/logs/{scenario}/revise_scenario.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("revise_scenario"),
    script:
        "../workflow/scripts/revise_scenario.py"


rule export_tables:
    """On request: every table as CSV, Stata or Excel, with a codebook."""
    localrule: True
    input:
        tables(*RESULT_TABLES),
        "results/replication.parquet",
        "results/evidence.parquet",
        RUN.extras(),
        marker("export_tables"),
    output:
        "results/export/codebook.{format}",
    log:
        "results/logs/export-{format}.log",
    benchmark:
        "results/logs/export-{format}.benchmark.tsv"
    wildcard_constraints:
        format="csv|dta|xlsx",
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("export_tables"),
    script:
        "../workflow/scripts/export_tables.py"
