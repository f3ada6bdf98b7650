"""From downloads and files to series, cycles and targets."""


rule fetch_series:
    """Download one series from FRED. `update` keeps the earlier file if this fails."""
    localrule: True
    output:
        download=update("data/downloads/{download}.parquet"),
    wildcard_constraints:
        download=r"[\w-]+",
    params:
        command=fetch_command,
    log:
        "results/logs/downloads/{download}.log",
    retries: 0
    resources:
        **cost("fetch_series"),
    conda:
        ENVIRONMENT
    shell:
        "{params.command} {log:q}"


rule downloads:
    """Every FRED series that the scenarios in `run` use."""
    localrule: True
    input:
        [f"data/downloads/{name}.parquet" for name in downloads_of(map(scenario, CONFIG.run))],


rule prepare_series:
    """Read a series, be it macro data, wage dispersion or revenue shares, as annual values."""
    localrule: True
    input:
        source=source_input,
    output:
        series="results/series/{reading}.parquet",
    params:
        code=code("prepare_series"),
        reading=lambda wildcards: readings()[wildcards.reading],
        path=source_path,
        checksum=source_checksum,
    log:
        "results/logs/series/{reading}.log",
    resources:
        **cost("prepare_series"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/prepare_series.py"


rule detrend_series:
    """Cut every series to its window and take out its trend."""
    localrule: True
    input:
        series=every_series,
    output:
        observations=result("observations"),
        detrended=result("detrended"),
        wage_cycle=result("wage_cycle"),
    params:
        code=code("detrend_series"),
        settings=used(uses.detrending),
    log:
        "results/logs/{scenario}/detrend_series.log",
    resources:
        **cost("detrend_series"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/detrend_series.py"


rule build_targets:
    """Compute or quote each target. Only the series behind computed targets are inputs."""
    localrule: True
    input:
        series=lambda wildcards: series_for_targets(settings_of(wildcards)),
    output:
        targets=result("targets"),
        sample=result("sample"),
    params:
        code=code("build_targets"),
        settings=used(uses.targets),
    log:
        "results/logs/{scenario}/build_targets.log",
    resources:
        **cost("build_targets"),
    conda:
        ENVIRONMENT
    script:
        "../workflow/scripts/build_targets.py"
