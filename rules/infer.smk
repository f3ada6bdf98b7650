"""How precisely the data pin down the estimates. These rules run only for scenarios that estimate by moments."""


rule infer_errors:
    """Compute identification, sensitivity, standard errors, the J-test and profiles of the objective."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        marker("infer_errors"),
    output:
        "results/{scenario}/standard_errors.parquet",
        "results/{scenario}/identification.parquet",
        "results/{scenario}/sensitivity.parquet",
        "results/{scenario}/moment_covariance.parquet",
        "results/{scenario}/j_test.parquet",
        "results/{scenario}/profiles.parquet",
    log:
        "results/logs/{scenario}/infer_errors.log",
    benchmark:
        "results/logs/{scenario}/infer_errors.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "inference"
    priority: 1
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("infer_errors"),
    script:
        "../workflow/scripts/compute_tables.py"


use rule search_starts as bootstrap_draws with:
    """Estimate again on one shard's draws of the data."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        marker("bootstrap_draws"),
    output:
        "results/{scenario}/shards/draws-{shard}-of-{shards}.parquet",
    log:
        "results/logs/{scenario}/bootstrap_draws-{shard}-of-{shards}.log",
    benchmark:
        "results/logs/{scenario}/bootstrap_draws-{shard}-of-{shards}.benchmark.tsv"
    resources:
        **memory_and_time("bootstrap_draws"),


use rule infer_errors as summarise_bootstrap with:
    """Estimate again on every draw unless shards did, and form intervals."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        shards("draws"),
        marker("summarise_bootstrap"),
    output:
        "results/{scenario}/bootstrap.parquet",
        "results/{scenario}/intervals.parquet",
    log:
        "results/logs/{scenario}/summarise_bootstrap.log",
    benchmark:
        "results/logs/{scenario}/summarise_bootstrap.benchmark.tsv"
    priority: 2
    resources:
        **memory_and_time("summarise_bootstrap"),


use rule infer_errors as vary_boom_wedge with:
    """Estimate again at several levels of z in a boom, under both measures of GDP."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        marker("vary_boom_wedge"),
    output:
        "results/{scenario}/boom_wedge.parquet",
    log:
        "results/logs/{scenario}/vary_boom_wedge.log",
    benchmark:
        "results/logs/{scenario}/vary_boom_wedge.benchmark.tsv"
    priority: 1
    resources:
        **memory_and_time("vary_boom_wedge"),
