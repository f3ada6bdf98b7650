"""Random sequences of what users do to a folder. After each, a run must equal a clean one and no file may be gone."""

import os
import random
import shutil
import signal
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil

from helpers import Project
from sortcycle import read_result
from sortcycle.locations import BUNDLED_DATA

SETTINGS = {
    "estimation.starts": 4,
    "inference.bootstrap.draws": 0,
    "simulation.periods": 300,
    "data.series.tfp.file": "tfp.csv",
    "variables.top.formula": "mine.py:top",
    "scenarios.published.simulation.periods": 200,
}
EDITS = {
    "seed": [1, 2],
    "irf.horizon": [4, 6],
    "data.window": [[1980, 2013], [1978, 2010]],
    "estimation.shards": [1, 2],
    "estimation.free": [[], ["psi", "z_h", "lambda_theta", "sigma_1"]],
    "experiments": [{}, {"slump": {"z": [0.1, 0]}}],
}
COMMANDS = ["run", "run results/data/parameters.parquet", "run results/data/targets.parquet", "compare published data"]
COMMANDS += ["export", "run published"]
WRITTEN_TO = ["README.md", "summary.txt", "data/tables/table1.tex", "data/fit.parquet", "data/config.yaml"]
WRITTEN_TO += ["data/notes.txt", "data/revision/todo.txt", "comparisons/published.vs.data/todo.txt"]
OWN_FILES = ("config.yaml", "tfp.csv", "mine.py", "helper.py")


class User:
    def __init__(self, folder, seed):
        self.rng, self.written, self.done = random.Random(seed), {}, []
        self.project = Project(folder / "0", SETTINGS)
        shutil.copy(BUNDLED_DATA / "pwt110_usa.csv", self.folder / "tfp.csv")
        (self.folder / "mine.py").write_text("import helper\ndef top(eq): return eq.revenue_share(helper.SHARE)")
        self.edit_module()

    @property
    def folder(self):
        return self.project.folder

    def pick(self, choices):
        self.done.append(choice := self.rng.choice(list(choices)))
        return choice

    def edit_setting(self):
        self.project.configure({(key := self.pick(EDITS)): self.pick(EDITS[key])})

    def edit_data(self):
        table = pd.read_csv(self.folder / "tfp.csv", index_col="year")
        table.loc[self.pick(range(1985, 2005)), "rtfpna"] *= 1.002
        table.to_csv(self.folder / "tfp.csv")

    def edit_module(self):
        (self.folder / "helper.py").write_text(f"SHARE = {self.pick([0.01, 0.05, 0.2])}")

    def write_in_results(self):
        (path := self.project / self.pick(WRITTEN_TO)).parent.mkdir(parents=True, exist_ok=True)
        self.written.pop(path.read_bytes() if path.exists() else b"", None)  # which the user overwrites
        path.write_bytes(text := f"mine {len(self.done)}".encode())
        self.written[text] = path.name

    def shift_dates(self):
        for path in self.folder.rglob("*"):
            os.utime(path, (when := time.time() + self.rng.uniform(-3600, 3600), when))

    def copy(self):
        lost = self.pick([[".snakemake"], [".snakemake", ".receipts"], []])
        new = self.folder.with_name(str(len(self.done)))
        shutil.copytree(self.folder, new, ignore=shutil.ignore_patterns(*lost), copy_function=shutil.copy)
        self.project = Project(new, self.project.changes)

    def run(self):
        """After a kill, the command tells the user to resume."""
        with self.project.start(*self.pick(COMMANDS).split()) as process:
            said = process.communicate(timeout=300)[0]
        assert not process.returncode or "sortcycle resume" in said, (self.done, said)

    def resume(self):
        self.project.call("resume")

    def kill(self):
        jobs, how = self.pick(range(1, 7)), self.pick(["everything", "the command", "Snakemake", "Ctrl-C"])
        with self.project.start(*self.pick(COMMANDS).split(), "--verbose", start_new_session=True) as process:
            while jobs and (line := process.stdout.readline()):
                jobs -= line.startswith(("rule ", "localrule "))
            time.sleep(self.rng.uniform(0, 0.8))
            started = []
            with suppress(psutil.Error, ProcessLookupError, IndexError):
                started = psutil.Process(process.pid).children(recursive=True)
                if how in ("everything", "Ctrl-C"):
                    os.killpg(process.pid, signal.SIGKILL if how == "everything" else signal.SIGINT)
                else:
                    (process if how == "the command" else started[0]).kill()
            process.communicate(timeout=120)
        assert not still_running(started), self.done

    def check(self):
        self.project.call("resume", "all")
        clean = Project(self.folder.with_name("clean"), self.project.changes)
        for name in OWN_FILES:
            shutil.copy(self.folder / name, clean.folder)
        clean.call("run")
        ours, theirs = (results_of(project) for project in (self.project, clean))
        assert ours.keys() == theirs.keys(), self.done
        assert [name for name in ours if ours[name] != theirs[name]] == [], self.done
        for text, name in self.written.items():
            assert text in [path.read_bytes() for path in self.folder.rglob(name)], (name, self.done)


def still_running(processes):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        alive = []
        for process in processes:
            with suppress(psutil.Error):
                alive += [process] if process.is_running() and process.status() != psutil.STATUS_ZOMBIE else []
        if not alive:
            break
        time.sleep(0.1)
    return alive


def results_of(project):
    files = [
        path for pattern in ("*.parquet", "tables/*", "figures/*.pdf") for path in (project / "data").glob(pattern)
    ]
    return {
        path.name: (table := read_result(path)).to_csv() + repr(table.attrs.get("notes"))
        if path.suffix == ".parquet"
        else path.read_bytes()
        for path in files
    }


def play(folder: Path, seed: int, steps: int) -> list:
    """Returns what was done."""
    user = User(folder, seed)
    actions = [
        "edit_setting",
        "edit_data",
        "edit_module",
        "write_in_results",
        "write_in_results",
        "shift_dates",
        "copy",
    ]
    user.kill()
    for _ in range(steps):
        getattr(user, user.pick([*actions, "run", "run", "kill", "kill", "resume"]))()
    user.check()
    return user.done
