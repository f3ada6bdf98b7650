"""The multistart search, inference, the bootstrap and the sweep."""


rule draw_starts:
    """Sobol points at which every state has an equilibrium."""
    localrule: True
    output:
        points="results/{scenario}/shards/points.parquet",
    params:
        code=code("draw_starts"),
        settings=used(uses.starts),
    log:
        "results/logs/{scenario}/draw_starts.log",
    priority: 2
    resources:
        **cost("draw_starts"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/draw_starts.py"


rule search_starts:
    """Run a local search from each of one shard's starts."""
    input:
        targets=result("targets"),
        sample=result("sample"),
        points=rules.draw_starts.output.points,
    output:
        shard="results/{scenario}/shards/starts-{shard}-of-{shards}.parquet",
    params:
        code=code("search_starts"),
        settings=used(uses.search),
    log:
        "results/logs/{scenario}/search_starts-{shard}-of-{shards}.log",
    resources:
        **cost("search_starts"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/search_starts.py"


rule select_estimate:
    """Gather the shards and take the best converged search, if any parameter is free."""
    localrule: True
    input:
        targets=result("targets"),
        sample=result("sample"),
        shards=shard_files("starts", sizing.search_shards),
    output:
        starts=result("starts"),
        fit=result("fit"),
    params:
        code=code("select_estimate"),
        settings=used(uses.search),
    log:
        "results/logs/{scenario}/select_estimate.log",
    resources:
        **cost("select_estimate"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/select_estimate.py"


rule list_parameters:
    """The estimates with the fixed parameters. Apart from the selection, so that beta or delta re-estimates nothing."""
    localrule: True
    input:
        starts=result("starts"),
    output:
        parameters=result("parameters"),
    params:
        code=code("list_parameters"),
        settings=used(uses.parameters),
    log:
        "results/logs/{scenario}/list_parameters.log",
    resources:
        **cost("list_parameters"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/list_parameters.py"


rule infer_errors:
    """Identification, profiles, sensitivity, standard errors and the J-test."""
    input:
        targets=result("targets"),
        sample=result("sample"),
        starts=result("starts"),
    output:
        identification=result("identification"),
        profiles=result("profiles"),
        sensitivity=result("sensitivity"),
        standard_errors=result("standard_errors"),
        moment_covariance=result("moment_covariance"),
        j_test=result("j_test"),
    params:
        code=code("infer_errors"),
        settings=used(uses.inference),
    log:
        "results/logs/{scenario}/infer_errors.log",
    group:
        "inference"
    resources:
        **cost("infer_errors"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/infer_errors.py"


rule bootstrap_draws:
    """Resample the years and re-estimate, for one shard's draws."""
    input:
        targets=result("targets"),
        sample=result("sample"),
        starts=result("starts"),
    output:
        shard="results/{scenario}/shards/draws-{shard}-of-{shards}.parquet",
    params:
        code=code("bootstrap_draws"),
        settings=used(uses.bootstrap),
    log:
        "results/logs/{scenario}/bootstrap_draws-{shard}-of-{shards}.log",
    group:
        "draws"
    priority: 2
    resources:
        **cost("bootstrap_draws"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/bootstrap_draws.py"


rule summarise_bootstrap:
    """Intervals for the parameters and bands for the impulse responses."""
    localrule: True
    input:
        starts=result("starts"),
        irf=result("irf"),
        draws=shard_files("draws", sizing.bootstrap_shards),
        responses=shard_files("responses", sizing.bootstrap_shards),
    output:
        bootstrap=result("bootstrap"),
        intervals=result("intervals"),
        irf_bands=result("irf_bands"),
    params:
        code=code("summarise_bootstrap"),
        settings=used(uses.intervals),
    log:
        "results/logs/{scenario}/summarise_bootstrap.log",
    resources:
        **cost("summarise_bootstrap"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/summarise_bootstrap.py"


rule estimate_point:
    """Re-estimate at one point of the sweep's grid."""
    input:
        series=lambda wildcards: series_for_targets(settings_of(wildcards)),
    output:
        point="results/sweep/points/{point}.parquet",
    params:
        code=code("estimate_point"),
        settings=used(uses.sweep_point),
    log:
        "results/logs/sweep/{point}.log",
    resources:
        **cost("estimate_point"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/estimate_point.py"
