"""The economy at the estimates: its states, a long path, its responses to shocks, and its business cycle."""


rule simulate_economy:
    """Solve the household's problem, simulate the economy, and compute its impulse responses."""
    input:
        "results/{scenario}/starts.parquet",
        "results/{scenario}/fit.parquet",
        marker("simulate_economy"),
    output:
        "results/{scenario}/parameters.parquet",
        "results/{scenario}/states.parquet",
        "results/{scenario}/cross_section.parquet",
        "results/{scenario}/simulation.parquet",
        "results/{scenario}/accuracy.parquet",
        "results/{scenario}/irf.parquet",
        "results/{scenario}/signs.parquet",
        "results/{scenario}/replication.parquet",
    log:
        "results/logs/{scenario}/simulate_economy.log",
    benchmark:
        "results/logs/{scenario}/simulate_economy.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    priority: 2
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("simulate_economy"),
    script:
        "../workflow/scripts/compute_tables.py"


use rule search_starts as solve_draws with:
    """Solve the economy at one shard's draws of the parameters."""
    input:
        "results/{scenario}/parameters.parquet",
        "results/{scenario}/simulation.parquet",
        tables("bootstrap", "posterior"),
        marker("solve_draws"),
    output:
        "results/{scenario}/shards/outcomes-{shard}-of-{shards}.parquet",
    log:
        "results/logs/{scenario}/solve_draws-{shard}-of-{shards}.log",
    benchmark:
        "results/logs/{scenario}/solve_draws-{shard}-of-{shards}.benchmark.tsv"
    resources:
        **memory_and_time("solve_draws"),


rule bound_responses:
    """Solve the economy at every draw unless shards did, and put bands around the responses."""
    input:
        "results/{scenario}/parameters.parquet",
        "results/{scenario}/simulation.parquet",
        "results/{scenario}/irf.parquet",
        tables("bootstrap", "posterior"),
        shards("outcomes"),
        marker("bound_responses"),
    output:
        "results/{scenario}/irf_bands.parquet",
        "results/{scenario}/shards/outcomes.parquet",
    log:
        "results/logs/{scenario}/bound_responses.log",
    benchmark:
        "results/logs/{scenario}/bound_responses.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "cycle"
    priority: 2
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("bound_responses"),
    script:
        "../workflow/scripts/compute_tables.py"


use rule bound_responses as describe_cycle with:
    """Set the model's business cycle beside the data, date its recessions, and price them."""
    input:
        "results/{scenario}/parameters.parquet",
        "results/{scenario}/simulation.parquet",
        "results/{scenario}/observations.parquet",
        "results/{scenario}/detrended.parquet",
        tables("bootstrap", "posterior"),
        has("outcomes", "results/{scenario}/shards/outcomes.parquet"),
        marker("describe_cycle"),
    output:
        "results/{scenario}/business_cycle.parquet",
        "results/{scenario}/untargeted.parquet",
        "results/{scenario}/variance_shares.parquet",
        "results/{scenario}/dating.parquet",
        "results/{scenario}/welfare.parquet",
        "results/{scenario}/wage_percentiles.parquet",
    log:
        "results/logs/{scenario}/describe_cycle.log",
    benchmark:
        "results/logs/{scenario}/describe_cycle.benchmark.tsv"
    priority: 1
    resources:
        **memory_and_time("describe_cycle"),


use rule bound_responses as decompose_history with:
    """Split each year's TFP and GDP into the parts of z and A."""
    input:
        "results/{scenario}/parameters.parquet",
        "results/{scenario}/observations.parquet",
        "results/{scenario}/detrended.parquet",
        tables("posterior"),
        series_for("decomposition"),
        marker("decompose_history"),
    output:
        "results/{scenario}/decomposition.parquet",
    log:
        "results/logs/{scenario}/decompose_history.log",
    benchmark:
        "results/logs/{scenario}/decompose_history.benchmark.tsv"
    priority: 1
    resources:
        **memory_and_time("decompose_history"),


use rule bound_responses as attribute_to_shocks with:
    """Find each shock's share of each observed series, and its history."""
    input:
        "results/{scenario}/parameters.parquet",
        "results/{scenario}/observations.parquet",
        "results/{scenario}/targets.parquet",
        tables("posterior"),
        series_for("shock_shares"),
        marker("attribute_to_shocks"),
    output:
        "results/{scenario}/shock_shares.parquet",
        "results/{scenario}/shock_history.parquet",
    log:
        "results/logs/{scenario}/attribute_to_shocks.log",
    benchmark:
        "results/logs/{scenario}/attribute_to_shocks.benchmark.tsv"
    priority: 1
    resources:
        **memory_and_time("attribute_to_shocks"),


rule simulate_panel:
    """On request: a panel of firms along the simulated path."""
    input:
        "results/{scenario}/parameters.parquet",
        "results/{scenario}/simulation.parquet",
        marker("simulate_panel"),
    output:
        "results/{scenario}/panel.parquet",
    log:
        "results/logs/{scenario}/simulate_panel.log",
    benchmark:
        "results/logs/{scenario}/simulate_panel.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("simulate_panel"),
    script:
        "../workflow/scripts/simulate_panel.py"
