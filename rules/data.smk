"""From downloads and files to annual series, their cycles, and the moments to match."""


rule fetch_series:
    """Download one series from FRED."""
    localrule: True
    output:
        update("data/downloads/{download}.parquet"),
    log:
        "results/logs/downloads/{download}.log",
    benchmark:
        "results/logs/downloads/{download}.benchmark.tsv"
    wildcard_constraints:
        download=r"[\w-]+",
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("fetch_series"),
    script:
        "../workflow/scripts/fetch_series.py"


rule fetch_dataset:
    """Download a data set of the catalogue, and verify it."""
    localrule: True
    output:
        update("data/downloads/{dataset}"),
    log:
        "results/logs/downloads/{dataset}.log",
    benchmark:
        "results/logs/downloads/{dataset}.benchmark.tsv"
    wildcard_constraints:
        dataset=r"[\w.-]+(?<!\.parquet)",
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("fetch_dataset"),
    script:
        "../workflow/scripts/fetch_dataset.py"


rule prepare_series:
    """Read a download or a file of yours as annual values, be it macro data, wages or revenue shares."""
    localrule: True
    input:
        source,
        marker("prepare_series"),
    output:
        "results/series/{reading}.parquet",
    log:
        "results/logs/series/{reading}.log",
    benchmark:
        "results/logs/series/{reading}.benchmark.tsv"
    priority: 2
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("prepare_series"),
    script:
        "../workflow/scripts/prepare_series.py"


rule build_targets:
    """Compute the wage, revenue and macro moments that the model should match, or quote them."""
    localrule: True
    input:
        series_for("targets"),
        marker("build_targets"),
    output:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
    log:
        "results/logs/{scenario}/build_targets.log",
    benchmark:
        "results/logs/{scenario}/build_targets.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    priority: 2
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("build_targets"),
    script:
        "../workflow/scripts/compute_tables.py"


use rule build_targets as detrend_series with:
    """Cut every series to its window and take out its trend."""
    localrule: True
    input:
        series_for("detrended"),
        marker("detrend_series"),
    output:
        "results/{scenario}/observations.parquet",
        "results/{scenario}/detrended.parquet",
        "results/{scenario}/wage_cycle.parquet",
    log:
        "results/logs/{scenario}/detrend_series.log",
    benchmark:
        "results/logs/{scenario}/detrend_series.benchmark.tsv"
    priority: 1
    resources:
        **memory_and_time("detrend_series"),
