"""Figures, tables, revisions and the report."""


rule plot_scenario:
    """The paper's figures, the fit and the cross-sectional distributions."""
    input:
        results=results("wage_cycle", "parameters", "states", "fit", "irf", "irf_bands"),
    output:
        figures=figure_files("results/{scenario}/figures", catalogue.SCENARIO_FIGURES),
    params:
        code=code("plot_figures"),
        settings=used(uses.figures),
    log:
        "results/logs/{scenario}/plot_scenario.log",
    group:
        "exhibits"
    priority: 1
    resources:
        **cost("plot_scenario"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/plot_figures.py"


rule plot_shocks:
    """The responses to every active shock, side by side."""
    input:
        results=results("irf", "irf_bands"),
    output:
        figures=figure_files("results/{scenario}/figures", catalogue.SHOCK_FIGURES),
    params:
        code=code("plot_figures"),
        settings=used(uses.figures),
    log:
        "results/logs/{scenario}/plot_shocks.log",
    group:
        "exhibits"
    resources:
        **cost("plot_shocks"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/plot_figures.py"


rule plot_estimation:
    """The search, the profiles of the objective and the sensitivity matrix."""
    input:
        results=results("starts", "profiles", "sensitivity"),
    output:
        figures=figure_files("results/{scenario}/figures", catalogue.ESTIMATION_FIGURES),
    params:
        code=code("plot_figures"),
        settings=used(uses.figures),
    log:
        "results/logs/{scenario}/plot_estimation.log",
    group:
        "inference"
    resources:
        **cost("plot_estimation"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/plot_figures.py"


rule plot_bootstrap:
    """The bootstrap draws of each estimate, failed ones counted."""
    input:
        results=results("bootstrap", "intervals"),
    output:
        figures=figure_files("results/{scenario}/figures", catalogue.BOOTSTRAP_FIGURES),
    params:
        code=code("plot_figures"),
        settings=used(uses.figures),
    log:
        "results/logs/{scenario}/plot_bootstrap.log",
    group:
        "exhibits"
    resources:
        **cost("plot_bootstrap"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/plot_figures.py"


rule tabulate_scenario:
    """Tables 1 and 2 and the scenario's other tables."""
    input:
        results=results(*catalogue.REPORTED),
    output:
        tables=table_files("results/{scenario}/tables", catalogue.TABLES),
    params:
        code=code("tabulate_scenario"),
        settings=used(uses.everything),
    log:
        "results/logs/{scenario}/tabulate_scenario.log",
    group:
        "exhibits"
    resources:
        **cost("tabulate_scenario"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/tabulate_scenario.py"


rule keep_history:
    """Save the resolved settings, keep a copy of new estimates, and compare them with the last ones."""
    localrule: True
    input:
        results=results(*catalogue.COMPARED),
    output:
        config="results/{scenario}/config.yaml",
        revision=directory("results/{scenario}/revision"),
    params:
        code=code("keep_history"),
        settings=used(uses.everything),
    log:
        "results/logs/{scenario}/keep_history.log",
    resources:
        **cost("keep_history"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/keep_history.py"


rule compare_scenarios:
    """On request: the same comparison between two scenarios."""
    localrule: True
    input:
        old=lambda wildcards: results_of(wildcards.old, catalogue.COMPARED),
        new=lambda wildcards: results_of(wildcards.new, catalogue.COMPARED),
    output:
        revision=directory("results/comparisons/{old}.vs.{new}"),
    params:
        code=code("compare_scenarios"),
        scenarios=lambda wildcards: whole([wildcards.old, wildcards.new]),
    log:
        "results/logs/comparisons/{old}.vs.{new}.log",
    resources:
        **cost("compare_scenarios"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/compare_scenarios.py"


rule compare_with_paper:
    """Every number that the paper prints, beside ours."""
    localrule: True
    input:
        results=across_run(catalogue.REPLICATED),
    output:
        replication="results/replication.parquet",
        tables=table_files("results/tables", ["replication"]),
    params:
        code=code("compare_with_paper"),
        scenarios=lambda wildcards: whole(CONFIG.run),
    log:
        "results/logs/compare_with_paper.log",
    resources:
        **cost("compare_with_paper"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/compare_with_paper.py"


rule write_report:
    """The report page, and the summary that ends a run."""
    localrule: True
    input:
        results=across_run(catalogue.REPORTED),
        figures=figures_across_run(),
        captions=sorted(CAPTIONS.glob("*.rst")),
        replication=rules.compare_with_paper.output.replication,
        revisions=expand("results/{scenario}/revision", scenario=CONFIG.run),
    output:
        page=report("results/report.html", str(CAPTIONS / "report.rst"), category="Report"),
        summary="results/summary.txt",
    params:
        code=code("write_report"),
        scenarios=lambda wildcards: whole(CONFIG.run),
    log:
        "results/logs/write_report.log",
    resources:
        **cost("write_report"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/write_report.py"


rule write_readme:
    """The README that journals ask of a replication package."""
    localrule: True
    input:
        results=across_run(["observations", "targets"]),
        page=rules.write_report.output.page,
        tables=expand(rules.tabulate_scenario.output.tables, scenario=CONFIG.run),
        captions=sorted(CAPTIONS.glob("*.rst")),
    output:
        readme="results/README.md",
    params:
        code=code("write_readme"),
        scenarios=lambda wildcards: whole(CONFIG.run),
    log:
        "results/logs/write_readme.log",
    resources:
        **cost("write_readme"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/write_readme.py"


rule sweep:
    """On request: the estimates at every point of sweep.grid, as one table and one figure."""
    localrule: True
    input:
        points=lambda wildcards: [f"results/sweep/points/{name}.parquet" for name, _, _ in sweep_points()],
    output:
        sweep="results/sweep/sweep.parquet",
        summary="results/sweep/summary.txt",
        tables=table_files("results/sweep", ["sweep"]),
        figures=figure_files("results/sweep", ["sweep"], category="Sweep"),
    params:
        code=code("gather_sweep"),
        grid=lambda wildcards: [{key: str(value) for key, value in at.items()} for _, at, _ in sweep_points()],
    log:
        "results/logs/sweep/gather.log",
    resources:
        **cost("sweep"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/gather_sweep.py"
