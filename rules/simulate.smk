"""The household's solution, the simulated path, impulse responses and the firm panel."""


rule simulate_economy:
    """Solve the household's problem at the estimate, simulate it and compute its impulse responses."""
    input:
        parameters=result("parameters"),
    output:
        states=result("states"),
        simulation=result("simulation"),
        accuracy=result("accuracy"),
        irf=result("irf"),
        signs=result("signs"),
    params:
        code=code("simulate_economy"),
        settings=used(uses.simulation),
    log:
        "results/logs/{scenario}/simulate_economy.log",
    group:
        "simulation"
    priority: 2
    resources:
        **cost("simulate_economy"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/simulate_economy.py"


rule compare_untargeted:
    """Untargeted moments beside the data, and each shock's share of the variance of TFP."""
    input:
        parameters=result("parameters"),
        simulation=result("simulation"),
        detrended=result("detrended"),
    output:
        untargeted=result("untargeted"),
        variance_shares=result("variance_shares"),
    params:
        code=code("compare_untargeted"),
        settings=used(uses.untargeted),
    log:
        "results/logs/{scenario}/compare_untargeted.log",
    group:
        "simulation"
    resources:
        **cost("compare_untargeted"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/compare_untargeted.py"


rule respond_to_draws:
    """Impulse responses for one shard's bootstrap draws."""
    input:
        parameters=result("parameters"),
        draws="results/{scenario}/shards/draws-{shard}-of-{shards}.parquet",
    output:
        shard="results/{scenario}/shards/responses-{shard}-of-{shards}.parquet",
    params:
        code=code("respond_to_draws"),
        settings=used(uses.responses),
    log:
        "results/logs/{scenario}/respond_to_draws-{shard}-of-{shards}.log",
    group:
        "draws"
    priority: 2
    resources:
        **cost("respond_to_draws"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/respond_to_draws.py"


rule simulate_panel:
    """A panel of firms along the simulated path."""
    input:
        parameters=result("parameters"),
        simulation=result("simulation"),
    output:
        panel=result("panel"),
    params:
        code=code("simulate_panel"),
        settings=used(uses.panel),
    log:
        "results/logs/{scenario}/simulate_panel.log",
    resources:
        **cost("simulate_panel"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/simulate_panel.py"


rule panel:
    """On request: the firm panel of every scenario in `run`."""
    localrule: True
    input:
        expand("results/{scenario}/panel.parquet", scenario=CONFIG.run),
