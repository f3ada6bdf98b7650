"""The names of result files."""

from sortcycle.reporting import catalogue


def result(name):
    return f"results/{{scenario}}/{name}.parquet"


def shard_files(kind, count):
    def files(wildcards):
        s = settings_of(wildcards)
        shards = count(s) if s.estimation.free else 0
        return [f"results/{wildcards.scenario}/shards/{kind}-{i + 1}-of-{shards}.parquet" for i in range(shards)]

    return files


def results_of(name, wanted):
    """Those of the `wanted` tables that this scenario has."""
    return [f"results/{name}/{table}.parquet" for table in catalogue.results(scenario(name)) if table in wanted]


def results(*wanted):
    return lambda wildcards: results_of(wildcards.scenario, wanted)


def across_run(wanted):
    return [file for name in CONFIG.run for file in results_of(name, wanted)]


def figure_files(folder, names, category="{scenario}"):
    """Each figure as PDF and as PNG; the PNG goes into `snakemake --report` with its caption."""
    return [f"{folder}/{name}.pdf" for name in names] + [captioned(folder, name, category) for name in names]


def captioned(folder, name, category):
    return report(f"{folder}/{name}.png", str(CAPTIONS / f"{name}.rst"), category=category, labels={"figure": name})


def table_files(folder, names):
    return [f"{folder}/{name}.{kind}" for name in names for kind in ("tex", "csv")]


def figures_across_run():
    return [f"results/{name}/figures/{figure}.png" for name in CONFIG.run for figure in catalogue.figures(scenario(name))]
