"""Shortcuts that several test files share."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from sortcycle import NoEquilibriumError, Parameters, solve
from sortcycle.config.layers import combined, defaults, expanded
from sortcycle.config.load import one_scenario
from sortcycle.dynamics.economy import Economy
from sortcycle.estimation.search.multistart import estimate_of, search_shard, select
from sortcycle.estimation.search.starts import draw_starts
from sortcycle.locations import ROOT
from sortcycle.model.shocks import Shocks
from sortcycle.notes import notes_in
from sortcycle.steps.problem import criterion, moment_function
from sortcycle.steps.scenario import Scenario
from sortcycle.workflow.receipts import Receipts
from sortcycle.workflow.run import Run

ALL_SHOCKS = ["z", "A", "lambda_theta", "sigma_1", "sigma_2"]
REFERENCE_POINT = {"psi": 0.58, "lambda_theta": 2.61, "lambda_x": 0.8681, "sigma_1": 0.372, "z_bar": 0.05}


def scenario(name="paper", changes=None):
    return Scenario(name, one_scenario(name, changes))


def settings(name="paper", changes=None):
    return one_scenario(name, changes)


def criterion_of(s):
    return Scenario("test", s).shared(criterion)


def moments_of(s):
    return Scenario("test", s).shared(moment_function)


def estimate(problem, starts=24):
    """(the estimate, the table of starts) of a criterion that a test has altered."""
    table = select(problem.moments, [search_shard(problem, draw_starts(problem.moments, starts, seed=1978))])
    return estimate_of(table, problem.moments.free), table


def codes(table):
    """Of the notes that arose in a table."""
    return [note.code for note in notes_in(table.attrs)]


def noted(table, code):
    """A table's one note with this code."""
    (note,) = (note for note in notes_in(table.attrs) if note.code == code)
    return note


def said(table):
    """For a test whose subject is the wording."""
    return " ".join(map(str, notes_in(table.attrs)))


def economy(active=("z",), rebate=False, **parameters):
    p = Parameters(**parameters)
    return Economy(p, Shocks(p, active, {"A": 5, "sigma_1": 3, "sigma_2": 3}), rebate)


def random_parameters(count, seed):
    """Seeded parameter vectors that have an equilibrium in a boom, with room to spare."""
    rng, found = np.random.default_rng(seed), []
    while len(found) < count:
        alpha = rng.uniform(0.1, 0.45)
        ranges = {"psi": (0.05, 0.95), "xi": (2, 12), "lambda_theta": (1.5, 6), "lambda_x": (0.5, 3)}
        ranges |= {"z_h": (0.01, 1.5), "sigma_1": (0, 0.4), "sigma_2": (0, 0.4), "gamma": (0.2, 0.95 - alpha)}
        p = Parameters(alpha=alpha, **{name: rng.uniform(*ends) for name, ends in ranges.items()})
        try:
            solve(replace(p, lambda_theta=0.8 * p.lambda_theta))
        except NoEquilibriumError:
            continue
        found.append(p)
    return found


def reference_file(name):
    if not (folder := os.environ.get("SORTCYCLE_REFERENCE_DATA")):
        pytest.skip("SORTCYCLE_REFERENCE_DATA is not set; these files may not be redistributed")
    return Path(folder) / name


def made_up_series(folder, seed=0, years=range(1978, 2014)):
    """Settings for made-up wage and revenue files, so that every target can be `data`."""
    rng, n = np.random.default_rng(seed), len(years)
    wages = pd.DataFrame({"year": years, "value": 0.77 + 0.02 * rng.standard_normal(n)})
    top10 = 0.9 + 0.004 * rng.standard_normal(n)
    shares = pd.DataFrame({"year": years, "top10": top10, "top50": top10 + 0.075 + 0.002 * rng.standard_normal(n)})
    wages.to_csv(folder / "made_up_wages.csv", index=False)
    shares.to_csv(folder / "made_up_shares.csv", index=False)
    return {
        "data.series.wage_inequality.file": str(folder / "made_up_wages.csv"),
        "data.series.revenue_shares.file": str(folder / "made_up_shares.csv"),
        "targets": dict.fromkeys(defaults()["targets"], "data"),
    }


class Project:
    """A directory in which the real workflow runs, with small sizes unless they are changed."""

    SMALL = (("run", ["data"]), ("estimation.starts", 12), ("inference.bootstrap.draws", 12))

    def __init__(self, folder, changes=None, env=None, python=sys.executable):
        self.folder, self.changes, self.python = Path(folder), dict(self.SMALL), python
        self.env = {k: v for k, v in os.environ.items() if k != "FRED_API_KEY"} | (env or {})
        self.folder.mkdir(parents=True, exist_ok=True)
        self.configure(changes or {})

    def configure(self, changes):
        self.changes |= changes
        (self.folder / "config.yaml").write_text(
            yaml.safe_dump(expanded(self.changes), sort_keys=False), encoding="utf-8"
        )

    def start(self, *arguments, **options):
        one_core = arguments[0] != "init" and "--cores" not in arguments  # the other runs another test
        command = [self.python, "-m", "sortcycle", *arguments, *["--cores", "1"] * one_core]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(command, cwd=self.folder, env=self.env, **(pipes | options))

    def call(self, *arguments, succeeds=True):
        with self.start(*arguments) as process:
            output = process.communicate(timeout=900)[0]
        assert (process.returncode == 0) == succeeds, output[-4000:]
        return output

    def pending(self, edited=None):
        """The rules whose receipts do not hold, as if the library's file `edited` had changed."""
        with chdir(self.folder):
            receipts = Receipts(run := Run(combined(["config.yaml"])))
            if edited:
                assert edited in run.code
                run.code[edited] = "edited"
            return {receipt.rule for receipt in receipts.all if not receipts.is_current(receipt)}

    def ran(self, *arguments):
        """The rules that a command executes."""
        return rules_in(self.call(*arguments, "--verbose"))

    def copy(self, folder):
        """As someone would pass results on: with no .snakemake/, and with new dates in no useful order."""
        shutil.copytree(self.folder, folder, ignore=shutil.ignore_patterns(".snakemake"), copy_function=shutil.copy)
        return Project(folder, self.changes, self.env)

    def __truediv__(self, path):
        return self.folder / "results" / path


def rules_in(output):
    return set(re.findall(r"^\s*(?:local)?rule (\w+):", output, re.MULTILINE)) - {"all"}


def snakemake(folder, *arguments, snakefile=ROOT / "Snakefile", env=None):
    """Plain Snakemake, as the manual gives it."""
    command = [sys.executable, "-m", "snakemake", *arguments, "-s", snakefile, "--directory", folder]
    env = os.environ | (env or {})
    return subprocess.run(command, capture_output=True, text=True, timeout=1800, check=False, env=env)


def upgraded(package, folder):
    """An environment in which the package claims a made-up version."""
    (record := folder / "upgrade" / f"{package}-99.0.dist-info").mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 99.0\n")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(record.parent), os.environ.get("PYTHONPATH")]))}
