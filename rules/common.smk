"""How Snakemake learns each job's inputs, whether it is out of date, and what it costs."""

import os
import sys
from pathlib import Path

from sortcycle.config import sizing
from sortcycle.config.load import RESERVED_NAMES, SCENARIO_NAME
from sortcycle.errors import ConfigError
from sortcycle.locations import CAPTIONS
from sortcycle.workflow import leftovers, logs
from sortcycle.workflow.rules import RULES
from sortcycle.workflow.run import PASSED_ON, Run
from sortcycle.workflow.workers import PROCESSORS, Workers


def or_stop(function, *arguments):
    """A mistake in the configuration ends the run with its message alone."""
    try:
        return function(*arguments)
    except ConfigError as error:
        sys.exit(f"Configuration error: {error}")


if workflow.is_main_process:
    given = workflow.config_settings
    RUN = or_stop(Run.start, given.configfiles, given.config_args or [], given.replace_workflow_config)
else:
    RUN = or_stop(Run.rejoin)
config.update(RUN.raw)
WORKERS = Workers()
workflow.register_resource("fred_requests", 1)  # one at a time, to keep within FRED's rate limit
SCENARIO = rf"(?!(?:{'|'.join(RESERVED_NAMES)})/){SCENARIO_NAME}"
FORCING = workflow.dag_settings and (workflow.dag_settings.forcerun or workflow.dag_settings.forcetargets)


envvars:
    *PASSED_ON,


wildcard_constraints:
    scenario=SCENARIO,
    old=SCENARIO,
    new=SCENARIO,
    shard=r"\d+",
    shards=r"\d+",
    format="csv|dta|xlsx",
    point=r"[0-9a-f]+",
    download=r"[\w-]+",
    dataset=r"[\w.-]+(?<!\.parquet)",


def job_of(name, wildcards):
    return or_stop(RUN.jobs.get, name, dict(wildcards))


def everything(wildcards):
    """With nothing else to do, a run still has to set aside what is out of date."""
    jobs = or_stop(RUN.jobs.default)
    if workflow.is_main_process and leftovers.outdated(RUN, jobs):
        workflow.dag.forcerules.add(workflow.get_rule("all"))
    return [path for job in jobs if not job.wildcards for path in job.outputs]


def inputs_of(name):
    """A job's receipt alone says whether it reruns: file dates and .snakemake/ do not survive a copy."""

    def files(wildcards):
        job = job_of(name, wildcards)
        paths = [path for path in job.input_paths if not {"{", "<"} & set(path)]  # Snakemake would expand those
        if workflow.is_main_process and not or_stop(RUN.receipts.is_current, job):
            workflow.dag.forcefiles.update(job.outputs)
            return paths
        return paths if FORCING else [ancient(path) for path in paths]

    return files


def flagged(path, spec):
    """Pages and PNGs go into `snakemake --report`. A download, or a folder, is never cleared before its job."""
    name = Path(path).stem
    if path.endswith((".png", ".html")):
        category = "{scenario}" if "{scenario}" in path else name.capitalize()
        return report(path, str(CAPTIONS / f"{name}.rst"), category=category, labels={"figure": name})
    if spec.fills_folder:
        return update(directory(path))
    return update(path) if spec.downloads else path


def cost(name):
    """A retried job asks for more each time."""

    def request(wildcards):
        return sizing.request(name, job_of(name, wildcards).sized_by or RUN.config.scenario(RUN.config.run[0]))

    return {
        "mem_mb": lambda wildcards, attempt: attempt * request(wildcards)[0],
        "runtime": lambda wildcards, attempt: attempt * request(wildcards)[1],
    }


def work(name, wildcards):
    if failure := WORKERS.run(RUN, job_of(name, wildcards)):
        raise WorkflowError(failure)


def planned_jobs():
    return [job_of(job.rule.name, job.wildcards) for job in workflow.dag.jobs if job.rule.name in RULES]


def begin():
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None  # meant for clusters; its timers keep the scheduler busy
        for name in ("_cores", "_nodes"):  # more jobs than processors would only compete for memory
            workflow.register_resource(name, min(workflow.scheduler.resources.get(name) or PROCESSORS, PROCESSORS))
    print(leftovers.keep_edited(RUN, planned_jobs()), end="")


def finish():
    planned = planned_jobs()
    print(logs.summaries(planned) + leftovers.set_aside(RUN, planned), end="")


def print_failures():
    """Repeat the messages of failed jobs, which Snakemake's own output would bury."""
    print("\n".join(["", *logs.failures(Path(), RUN.started)]), file=sys.stderr)
