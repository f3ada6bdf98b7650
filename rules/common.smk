"""The run's settings, and the functions that the rules use to name inputs which depend on them."""

import os
import shlex
import sys
from pathlib import Path

# A file of the user's, such as random.py, must never be imported in place of a library.
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != Path.cwd()]

from sortcycle.config import sizing
from sortcycle.config.layers import from_snakemake
from sortcycle.config.load import RESERVED_NAMES, SCENARIO_NAME
from sortcycle.errors import SortcycleError
from sortcycle.reporting.catalogue import COMPARED, ESTIMATED, REPLICATED
from sortcycle.reporting.exhibits import TABLES_OF_EVERY_SCENARIO, figures_of
from sortcycle.steps import plan
from sortcycle.steps.plan import RESULT_TABLES
from sortcycle.workflow import handlers, layout, lock
from sortcycle.workflow.captions import caption_file
from sortcycle.workflow.layout import typeset
from sortcycle.workflow.dates import ahead
from sortcycle.workflow.logs import forget_failures, headed, record_failure
from sortcycle.workflow.markers import Markers, settle_dates
from sortcycle.workflow.receipts import marker_file
from sortcycle.workflow.run import FROZEN, Run

# Snakemake does not quote Python's path, so one with a space in it has to be found by name.
if shlex.quote(sys.executable) != sys.executable:
    folder, sys.executable = os.path.split(sys.executable)
    os.environ.update(PATH=os.pathsep.join([folder, *os.get_exec_path()]))


def or_stop(function, *arguments):
    """A mistake in the configuration, or a directory that cannot be used, ends the run with its message alone."""
    try:
        return function(*arguments)
    except lock.DirectoryInUseError as error:  # the records there are the other run's
        sys.exit(headed(error))
    except (SortcycleError, OSError) as error:
        if not IS_JOB:
            record_failure(str(error), headed(error))
        sys.exit(headed(error))


# On a cluster each job reads this file again. It then takes the settings that were frozen when the run began.
IS_JOB = Run.is_under_way()
if IS_JOB:
    RUN = or_stop(Run.rejoin)
else:
    or_stop(lock.for_snakemake, Path.cwd())
    forget_failures(Path())
    RUN = or_stop(lambda: Run(from_snakemake(config)))
    or_stop(RUN.freeze, workflow)
    or_stop(settle_dates)
MARKERS = Markers(RUN)
if "sortcycle" not in config:
    config.update(RUN.raw)  # so that a rule of your own sees the defaults too

SCENARIO = rf"(?!(?:{'|'.join(RESERVED_NAMES)})/){SCENARIO_NAME}"


envvars:
    FROZEN,


def marker(rule):
    """An input that is newer than the job's outputs exactly when their receipt no longer holds."""

    def file(wildcards):
        wildcards = dict(wildcards)
        if IS_JOB:
            return ancient(str(marker_file(rule, wildcards)))
        found = or_stop(MARKERS.on, rule, wildcards)
        if found.explanation:
            logger.info(found.explanation)
        return found.file if found.reasons else ancient(found.file)

    return file


def for_each_scenario(files):
    """An input function, from one that gives the files of a scenario by its name and settings."""

    def gathered(wildcards):
        scenarios = or_stop(RUN.scenarios, dict(wildcards))
        return [file for name, settings in scenarios.items() for file in files(name, settings)]

    return gathered


def tables(*names):
    """results/SCENARIO/NAME.parquet, for each of these tables that the scenario has."""
    return for_each_scenario(lambda name, settings: layout.table_files(name, settings, names))


def shards(table):
    """results/SCENARIO/shards/TABLE-1-of-N.parquet and so on, if the work is shared out among jobs."""
    return for_each_scenario(lambda name, settings: layout.shard_files(name, settings, table))


def series_for(*names):
    """The series behind these tables: a bundled file, or what prepare_series made of any other."""
    return for_each_scenario(lambda name, settings: layout.series_files(settings, names))


def has(table, file):
    """The file, if the scenario has that table."""
    return for_each_scenario(lambda name, s: [file.format(scenario=name)] if plan.has(s, table) else [])


def every_figure(wildcards):
    pictures = for_each_scenario(lambda name, s: [f"results/{name}/figures/{one}.png" for one in figures_of(s)])
    return pictures(wildcards)


def source(wildcards):
    """Snakemake would take a brace for a wildcard, and fail on a date in the future. The receipt covers such a file."""
    files = layout.source_files(or_stop(RUN.reading, wildcards.reading))
    return [file for file in files if not ({"{", "<"} & set(file) or ahead([Path(file)]))]


def fred_downloads(wildcards):
    downloads = RUN.downloads(RUN.scenarios({}).values())
    return sorted({file for file, request in downloads if request["kind"] == "fred"})


def sweep_points(wildcards):
    return [f"results/sweep/points/{point}.parquet" for point in or_stop(lambda: RUN.points)]


def captioned(file, category):
    name = Path(file).stem
    return report(file, caption_file(name), category=category, labels={"figure": name})


def figures(folder, *names):
    """Each as a PDF and a PNG. `snakemake --report` shows the PNG with its caption."""
    category = "{scenario}" if "{scenario}" in folder else names[0].capitalize()
    return [f"{folder}/{name}.pdf" for name in names] + [captioned(f"{folder}/{name}.png", category) for name in names]


def memory_and_time(rule):
    """A rule's resources, from the cost that its step declares. A job that is sent again asks for more each time."""

    def request(wildcards):
        settings = next(iter(or_stop(RUN.scenarios, dict(wildcards)).values()), None)
        return sizing.request(plan.expected_cost(rule, settings) if settings else sizing.SMALL_JOB)

    return {
        "mem_mb": lambda wildcards, attempt: attempt * request(wildcards).megabytes,
        "runtime": lambda wildcards, attempt: attempt * request(wildcards).minutes,
    }
