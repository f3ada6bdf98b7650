"""On request: one scenario, estimated again at every point of a grid of settings."""


rule estimate_point:
    """Estimate at one point of the grid, from the series to the errors."""
    input:
        series_for("targets", "starts"),
        marker("estimate_point"),
    output:
        "results/sweep/points/{point}.parquet",
    log:
        "results/logs/sweep/{point}.log",
    benchmark:
        "results/logs/sweep/{point}.benchmark.tsv"
    wildcard_constraints:
        point="[0-9a-f]+",
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("estimate_point"),
    script:
        "../workflow/scripts/estimate_point.py"


rule sweep:
    """Gather the points into one table and one figure."""
    localrule: True
    input:
        sweep_points,
        marker("sweep"),
    output:
        table="results/sweep/sweep.parquet",
        summary="results/sweep/summary.txt",
        typeset=typeset("results/sweep", "sweep"),
        figure=figures("results/sweep", "sweep"),
    log:
        "results/logs/sweep/gather.log",
    benchmark:
        "results/logs/sweep/gather.benchmark.tsv"
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("sweep"),
    script:
        "../workflow/scripts/sweep.py"
