"""Each scenario's figures and typeset tables. Those that only some scenarios have are drawn by rules of their own."""


rule render_scenario:
    """Draw the paper's figures, typeset the tables, and keep a copy of new estimates."""
    input:
        tables(*RESULT_TABLES),
        marker("render_scenario"),
    output:
        figures("results/{scenario}/figures", "irf", "wage_inequality", "lambda_determination", "lambda_shift"),
        figures("results/{scenario}/figures", "fit", "distributions", "wage_percentiles"),
        typeset("results/{scenario}/tables", *TABLES_OF_EVERY_SCENARIO),
        "results/{scenario}/config.yaml",
        "results/{scenario}/revision/summary.txt",
    log:
        "results/logs/{scenario}/render_scenario.log",
    benchmark:
        "results/logs/{scenario}/render_scenario.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "exhibits"
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("render_scenario"),
    script:
        "../workflow/scripts/render_scenario.py"


rule plot_estimation:
    """Draw the search, the profiles of the objective, the sensitivities and the dated recessions."""
    input:
        "results/{scenario}/starts.parquet",
        "results/{scenario}/profiles.parquet",
        "results/{scenario}/sensitivity.parquet",
        tables("dating"),
        marker("plot_estimation"),
    output:
        figures("results/{scenario}/figures", "objective", "profiles", "sensitivity", "dating"),
    log:
        "results/logs/{scenario}/plot_estimation.log",
    benchmark:
        "results/logs/{scenario}/plot_estimation.benchmark.tsv"
    wildcard_constraints:
        scenario=SCENARIO,
    group:
        "exhibits"
    conda:
        "../workflow/envs/sortcycle.yaml"
    resources:
        **memory_and_time("plot_estimation"),
    script:
        "../workflow/scripts/render_exhibits.py"


use rule plot_estimation as plot_bootstrap with:
    """Draw the bootstrap's draws of each estimate."""
    input:
        "results/{scenario}/bootstrap.parquet",
        "results/{scenario}/intervals.parquet",
        marker("plot_bootstrap"),
    output:
        figures("results/{scenario}/figures", "bootstrap"),
    log:
        "results/logs/{scenario}/plot_bootstrap.log",
    benchmark:
        "results/logs/{scenario}/plot_bootstrap.benchmark.tsv"


use rule plot_estimation as plot_shocks with:
    """Draw the responses to every active shock, side by side."""
    input:
        "results/{scenario}/irf.parquet",
        tables("irf_bands"),
        marker("plot_shocks"),
    output:
        figures("results/{scenario}/figures", "shocks"),
    log:
        "results/logs/{scenario}/plot_shocks.log",
    benchmark:
        "results/logs/{scenario}/plot_shocks.benchmark.tsv"


use rule plot_estimation as plot_boom_wedge with:
    """Draw how the weight of z changes with its level in a boom."""
    input:
        "results/{scenario}/boom_wedge.parquet",
        "results/{scenario}/detrended.parquet",
        marker("plot_boom_wedge"),
    output:
        figures("results/{scenario}/figures", "boom_wedge"),
    log:
        "results/logs/{scenario}/plot_boom_wedge.log",
    benchmark:
        "results/logs/{scenario}/plot_boom_wedge.benchmark.tsv"


use rule plot_estimation as plot_posterior with:
    """Draw the posterior and the profile of the likelihood."""
    input:
        "results/{scenario}/posterior.parquet",
        "results/{scenario}/posterior_summary.parquet",
        tables("likelihood_profile", "model_comparison"),
        "results/{scenario}/detrended.parquet",
        marker("plot_posterior"),
    output:
        figures("results/{scenario}/figures", "posterior", "likelihood_profile"),
    log:
        "results/logs/{scenario}/plot_posterior.log",
    benchmark:
        "results/logs/{scenario}/plot_posterior.benchmark.tsv"


use rule plot_estimation as plot_decomposition with:
    """Draw the history of z, and its part in TFP and GDP."""
    input:
        "results/{scenario}/decomposition.parquet",
        marker("plot_decomposition"),
    output:
        figures("results/{scenario}/figures", "decomposition"),
    log:
        "results/logs/{scenario}/plot_decomposition.log",
    benchmark:
        "results/logs/{scenario}/plot_decomposition.benchmark.tsv"


use rule plot_estimation as plot_shock_shares with:
    """Draw and typeset each shock's share of each series, and draw its history."""
    input:
        "results/{scenario}/shock_shares.parquet",
        "results/{scenario}/shock_history.parquet",
        "results/{scenario}/observations.parquet",
        marker("plot_shock_shares"),
    output:
        figures("results/{scenario}/figures", "shock_shares", "shock_history"),
        typeset("results/{scenario}/tables", "shock_shares"),
    log:
        "results/logs/{scenario}/plot_shock_shares.log",
    benchmark:
        "results/logs/{scenario}/plot_shock_shares.benchmark.tsv"
