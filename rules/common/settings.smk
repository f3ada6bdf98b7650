"""The validated configuration, and what reruns a job."""

import gc
import hashlib
import json
import os
import shlex
import sys
from functools import cache
from pathlib import Path

from sortcycle.config import sizing, uses
from sortcycle.config.files import check_file
from sortcycle.config.load import SCENARIO_NAME, RESERVED_NAMES, Config
from sortcycle.config.subsets import subset
from sortcycle.errors import ConfigError
from sortcycle.versions import code_checksum

# Spare Snakemake from searching its own modules for garbage, a good part of a run with nothing to do.
gc.freeze()
gc.set_threshold(200_000)

SCRIPTS = Path(workflow.basedir) / "workflow" / "scripts"
CAPTIONS = Path(workflow.basedir) / "workflow" / "captions"
ENVIRONMENT = str(Path(workflow.basedir) / "workflow" / "envs" / "sortcycle.yaml")

# Snakemake does not quote the interpreter's path, so one with spaces in it must be found by name.
if shlex.quote(sys.executable) != sys.executable:
    folder, sys.executable = os.path.split(sys.executable)
    os.environ.update(PATH=folder + os.pathsep + os.environ.get("PATH", ""))


def or_stop(function, *arguments):
    """A mistake in the configuration ends the run with its message alone."""
    try:
        return function(*arguments)
    except ConfigError as error:
        print(f"Configuration error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


for file in workflow.configfiles:
    or_stop(check_file, Path(file))

CONFIG = or_stop(Config, config)
SCENARIO = rf"(?!(?:{'|'.join(RESERVED_NAMES)})/){SCENARIO_NAME}"


wildcard_constraints:
    scenario=SCENARIO,
    old=SCENARIO,
    new=SCENARIO,
    shard=r"\d+",
    shards=r"\d+",
    point=r"[0-9a-f]+",


def digest(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]


def scenario(name):
    return or_stop(CONFIG.scenario, name)


@cache
def sweep_points():
    """(grid values, settings) by a name that depends on the settings alone, so a longer grid reuses points."""
    points = or_stop(CONFIG.sweep_points)
    return [(digest(subset(s, uses.sweep_point(s)) | {"series": series_for_targets(s)}), at, s) for at, s in points]


def settings_of(wildcards):
    if "point" in wildcards.keys():
        return next(s for name, _, s in sweep_points() if name == wildcards.point)
    return scenario(wildcards.get("scenario") or wildcards.get("new") or CONFIG.run[0])


def all_settings():
    """Of every scenario and sweep point, run by default or not."""
    return [*CONFIG.defined(), *(s for _, s in (CONFIG.sweep_points() if CONFIG.sweep.grid else []))]


def code(script):
    return code_checksum(SCRIPTS / f"{script}.py")


def used(keys):
    return lambda wildcards: subset(settings_of(wildcards), or_stop(keys, settings_of(wildcards)))


def whole(names):
    return {name: scenario(name).model_dump(mode="json") for name in names}


def cost(step):
    """A retried job asks for more each time."""
    return {
        "mem_mb": lambda wildcards, attempt: attempt * sizing.request(step, settings_of(wildcards))[0],
        "runtime": lambda wildcards, attempt: attempt * sizing.request(step, settings_of(wildcards))[1],
    }
