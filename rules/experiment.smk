"""What if? The experiments that a scenario lists, and its economy as a model file for Dynare."""


use rule bound_responses as run_experiments with:
    """Solve each experiment's transition, at the estimates and at every draw."""
    input:
        "results/{scenario}/parameters.parquet",
        tables("bootstrap", "posterior"),
        marker("run_experiments"),
    output:
        "results/{scenario}/experiments.parquet",
        "results/{scenario}/experiment_baselines.parquet",
        "results/{scenario}/experiment_effects.parquet",
        "results/{scenario}/experiment_welfare.parquet",
    log:
        "results/logs/{scenario}/run_experiments.log",
    benchmark:
        "results/logs/{scenario}/run_experiments.benchmark.tsv"
    priority: 1
    resources:
        **memory_and_time("run_experiments"),


use rule plot_estimation as plot_experiments with:
    """Draw and typeset the effects of each experiment."""
    input:
        "results/{scenario}/experiments.parquet",
        "results/{scenario}/experiment_effects.parquet",
        "results/{scenario}/experiment_welfare.parquet",
        marker("plot_experiments"),
    output:
        figures("results/{scenario}/figures", "experiments"),
        typeset("results/{scenario}/tables", "experiments"),
    log:
        "results/logs/{scenario}/plot_experiments.log",
    benchmark:
        "results/logs/{scenario}/plot_experiments.benchmark.tsv"


rule export_dynare:
    """On request: each scenario's economy as a model file for Dynare."""
    localrule: True
    input:
        tables("parameters"),
        marker("export_dynare"),
    output:
        expand("results/export/{scenario}/economy.mod", scenario=RUN.config.run),
    log:
        "results/logs/export-dynare.log",
    benchmark:
        "results/logs/export-dynare.benchmark.tsv"
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("export_dynare"),
    script:
        "../workflow/scripts/export_dynare.py"
