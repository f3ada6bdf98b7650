"""The search for the parameters, by the simulated method of moments or by the likelihood.

Starting a job takes about as long as a default search. So the rules with a {shard} run only when the work is large or
`shards` asks for them. Otherwise the rule that gathers the shards does their work itself.
"""


rule draw_starts:
    """Draw the starting points that the shards of the search share."""
    localrule: True
    input:
        marker("draw_starts"),
    output:
        "results/{scenario}/shards/points.parquet",
    log:
        "results/logs/{scenario}/draw_starts.log",
    benchmark:
        "results/logs/{scenario}/draw_starts.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    priority: 2
    retries: 0
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("draw_starts"),
    script:
        "../workflow/scripts/compute_tables.py"


rule search_starts:
    """Run a local search from each of one shard's starts."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/shards/points.parquet",
        marker("search_starts"),
    output:
        "results/{scenario}/shards/starts-{shard}-of-{shards}.parquet",
    log:
        "results/logs/{scenario}/search_starts-{shard}-of-{shards}.log",
    benchmark:
        "results/logs/{scenario}/search_starts-{shard}-of-{shards}.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
        shard=r"\d+",
        shards=r"\d+",
    priority: 2
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("search_starts"),
    script:
        "../workflow/scripts/compute_tables.py"


rule select_estimate:
    """Search from every start unless shards did, and select the best fit."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        shards("searches"),
        tables("posterior"),
        series_for("starts"),
        marker("select_estimate"),
    output:
        "results/{scenario}/starts.parquet",
        "results/{scenario}/fit.parquet",
    log:
        "results/logs/{scenario}/select_estimate.log",
    benchmark:
        "results/logs/{scenario}/select_estimate.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "search"
    priority: 2
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("select_estimate"),
    script:
        "../workflow/scripts/compute_tables.py"


use rule search_starts as sample_posterior with:
    """Run one shard's independent samplers of the posterior."""
    input:
        "results/{scenario}/targets.parquet",
        series_for("runs"),
        marker("sample_posterior"),
    output:
        "results/{scenario}/shards/runs-{shard}-of-{shards}.parquet",
    log:
        "results/logs/{scenario}/sample_posterior-{shard}-of-{shards}.log",
    benchmark:
        "results/logs/{scenario}/sample_posterior-{shard}-of-{shards}.benchmark.tsv"
    resources:
        **memory_and_time("sample_posterior"),


use rule select_estimate as summarise_posterior with:
    """Sample the posterior unless shards did, check its convergence, and compare the models."""
    input:
        "results/{scenario}/targets.parquet",
        shards("runs"),
        series_for("posterior"),
        marker("summarise_posterior"),
    output:
        "results/{scenario}/posterior.parquet",
        "results/{scenario}/posterior_summary.parquet",
        "results/{scenario}/model_comparison.parquet",
        "results/{scenario}/likelihood_profile.parquet",
    log:
        "results/logs/{scenario}/summarise_posterior.log",
    benchmark:
        "results/logs/{scenario}/summarise_posterior.benchmark.tsv"
    priority: 3
    resources:
        **memory_and_time("summarise_posterior"),


use rule summarise_posterior as weigh_second_shock with:
    """Sample the share of z again, with sigma_1 free to move the labor share too."""
    input:
        "results/{scenario}/targets.parquet",
        series_for("second_shock"),
        marker("weigh_second_shock"),
    output:
        "results/{scenario}/second_shock.parquet",
    log:
        "results/logs/{scenario}/weigh_second_shock.log",
    benchmark:
        "results/logs/{scenario}/weigh_second_shock.benchmark.tsv"
    priority: 1
    resources:
        **memory_and_time("weigh_second_shock"),
