"""How precisely the data pin down the estimates. These rules run only for scenarios that estimate by moments."""


rule infer_errors:
    """Compute identification, sensitivity, standard errors, the J-test and profiles of the objective."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        verdict("infer_errors"),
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
        mem_mb=memory("infer_errors"),
        runtime=minutes("infer_errors"),
    script:
        "../workflow/scripts/infer_errors.py"


rule bootstrap_draws:
    """Estimate again on one shard's draws of the data."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        verdict("bootstrap_draws"),
    output:
        "results/{scenario}/shards/draws-{shard}-of-{shards}.parquet",
    log:
        "results/logs/{scenario}/bootstrap_draws-{shard}-of-{shards}.log",
    benchmark:
        "results/logs/{scenario}/bootstrap_draws-{shard}-of-{shards}.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
        shard=r"\d+",
        shards=r"\d+",
    priority: 2
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        mem_mb=memory("bootstrap_draws"),
        runtime=minutes("bootstrap_draws"),
    script:
        "../workflow/scripts/bootstrap_draws.py"


rule summarise_bootstrap:
    """Estimate again on every draw unless shards did, and form intervals."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        shards("draws"),
        verdict("summarise_bootstrap"),
    output:
        "results/{scenario}/bootstrap.parquet",
        "results/{scenario}/intervals.parquet",
    log:
        "results/logs/{scenario}/summarise_bootstrap.log",
    benchmark:
        "results/logs/{scenario}/summarise_bootstrap.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "inference"
    priority: 2
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        mem_mb=memory("summarise_bootstrap"),
        runtime=minutes("summarise_bootstrap"),
    script:
        "../workflow/scripts/summarise_bootstrap.py"


rule vary_boom_wedge:
    """Estimate again at several levels of z in a boom, under both measures of GDP."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/starts.parquet",
        verdict("vary_boom_wedge"),
    output:
        "results/{scenario}/boom_wedge.parquet",
    log:
        "results/logs/{scenario}/vary_boom_wedge.log",
    benchmark:
        "results/logs/{scenario}/vary_boom_wedge.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "inference"
    priority: 1
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        mem_mb=memory("vary_boom_wedge"),
        runtime=minutes("vary_boom_wedge"),
    script:
        "../workflow/scripts/vary_boom_wedge.py"
