"""The search for the parameters, by the simulated method of moments or by the likelihood.

Starting a job takes about as long as a default search. So the rules with a {shard} run only when the work is large or
`shards` asks for them. Otherwise the rule that gathers the shards does their work itself.
"""


rule draw_starts:
    """Draw the starting points that the shards of the search share."""
    localrule: True
    input:
        verdict("draw_starts"),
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
        mem_mb=memory("draw_starts"),
        runtime=minutes("draw_starts"),
    script:
        "../workflow/scripts/draw_starts.py"


rule search_starts:
    """Run a local search from each of one shard's starts."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        "results/{scenario}/shards/points.parquet",
        verdict("search_starts"),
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
        mem_mb=memory("search_starts"),
        runtime=minutes("search_starts"),
    script:
        "../workflow/scripts/search_starts.py"


rule select_estimate:
    """Search from every start unless shards did, and select the best fit."""
    input:
        "results/{scenario}/targets.parquet",
        "results/{scenario}/sample.parquet",
        shards("searches"),
        tables("posterior"),
        series_for("starts"),
        verdict("select_estimate"),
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
        mem_mb=memory("select_estimate"),
        runtime=minutes("select_estimate"),
    script:
        "../workflow/scripts/select_estimate.py"


rule sample_posterior:
    """Run one shard's independent samplers of the posterior."""
    input:
        "results/{scenario}/targets.parquet",
        series_for("runs"),
        verdict("sample_posterior"),
    output:
        "results/{scenario}/shards/runs-{shard}-of-{shards}.parquet",
    log:
        "results/logs/{scenario}/sample_posterior-{shard}-of-{shards}.log",
    benchmark:
        "results/logs/{scenario}/sample_posterior-{shard}-of-{shards}.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
        shard=r"\d+",
        shards=r"\d+",
    priority: 2
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        mem_mb=memory("sample_posterior"),
        runtime=minutes("sample_posterior"),
    script:
        "../workflow/scripts/sample_posterior.py"


rule summarise_posterior:
    """Sample the posterior unless shards did, check its convergence, and compare the models."""
    input:
        "results/{scenario}/targets.parquet",
        shards("runs"),
        series_for("posterior"),
        verdict("summarise_posterior"),
    output:
        "results/{scenario}/posterior.parquet",
        "results/{scenario}/posterior_summary.parquet",
        "results/{scenario}/model_comparison.parquet",
        "results/{scenario}/likelihood_profile.parquet",
    log:
        "results/logs/{scenario}/summarise_posterior.log",
    benchmark:
        "results/logs/{scenario}/summarise_posterior.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "search"
    priority: 3
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        mem_mb=memory("summarise_posterior"),
        runtime=minutes("summarise_posterior"),
    script:
        "../workflow/scripts/summarise_posterior.py"
