"""Tell Snakemake what the receipts say, in the only language that it has: files and their dates.

Each job has one further input, its marker. When the job's receipt fails, the marker is written anew, and Snakemake
reruns the job because an input is newer. When the receipt holds, the rule flags the marker as ancient.
"""

import subprocess
import sys
import time
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from sortcycle.config.sources import DOWNLOADS
from sortcycle.files import write_text
from sortcycle.locations import BUNDLED_DATA, ROOT, SCRIPTS, STATE
from sortcycle.workflow.aside import HISTORY, RESULTS
from sortcycle.workflow.dates import A_MOMENT, ahead, lend, now
from sortcycle.workflow.leftovers import outdated
from sortcycle.workflow.receipts import FOLDER, Receipt, Receipts, located, marker_file
from sortcycle.workflow.run import Run, Wildcards

NEVER_MADE = "it has no receipt"
MOST_REASONS = 3
OF_FOLDERS = ("compare_scenarios", "revise_scenario")  # the rules whose output is a folder


class Marker(NamedTuple):
    file: str
    reasons: list[str]  # none if the job is up to date
    receipt: Receipt | None

    @property
    def explanation(self) -> str:
        """Why results that exist are out of date; empty if they are not, or were never made."""
        if not (self.receipt and self.reasons):
            return ""
        job = " ".join([self.receipt.rule, *(f"{key}={value}" for key, value in self.receipt.wildcards.items())])
        more = [f"and {len(self.reasons) - MOST_REASONS} more"] if len(self.reasons) > MOST_REASONS else []
        return f"Out of date: {job}: {'; '.join([*self.reasons[:MOST_REASONS], *more])}."


def _dated(receipt: Receipt) -> list[Path]:
    """The files whose dates Snakemake takes for the job's."""
    outputs = list(map(Path, receipt.outputs))
    folders = {path.parent for path in outputs if receipt.rule in OF_FOLDERS}
    stamps = (folder / ".snakemake_timestamp" for folder in folders)
    return [*outputs, *folders, *stamps, Path(receipt.log).with_suffix(".benchmark.tsv")]


def _newest(paths: Iterable[Path]) -> int:
    """Or a microsecond later, since Snakemake wants an output to be strictly newer than its script."""
    return max(path.stat().st_mtime_ns + (1000 if path.parent == SCRIPTS else 0) for path in paths if path.exists())


class Markers:
    def __init__(self, run: Run) -> None:
        self.run, self.receipts = run, Receipts(run)
        self.given: dict[str, Marker] = {}
        self.written = {path: path.stat().st_mtime_ns for path in FOLDER.glob("*/*.json")}  # before this run
        self._in_order: set[Path] = set()

    @cached_property
    def _ahead(self) -> list[Path]:
        """The user's data files that are dated in the future, which the rule `prepare_series` does not list."""
        return ahead(
            located(name) for each in self.receipts.all if each.rule == "prepare_series" for name in each.inputs
        )

    def on(self, rule: str, wildcards: Wildcards) -> Marker:
        file, receipt = marker_file(rule, wildcards), self.receipts.of(rule, wildcards)
        scenarios = self.run.scenarios(wildcards, rule)
        reasons = list(dict.fromkeys(self.receipts.changes(receipt, scenarios))) if receipt else [NEVER_MADE]
        if rule == "write_summary" and not reasons and outdated(self.receipts):
            reasons = ["some results are out of date, and only a run sets them aside"]
        if reasons or not file.exists():
            write_text(file, "\n".join([*reasons, str(time.time_ns()), ""]))
        if receipt and reasons:
            lend(_dated(receipt), latest=file.stat().st_mtime_ns - 10**7)  # against a clock that ran ahead
        elif receipt:
            self._put_in_order(receipt)
        self.given[str(file)] = Marker(str(file), reasons, receipt)
        return self.given[str(file)]

    def were_touched(self) -> bool:
        """Whether a result that was out of date has been given a new date. Ask only if no job has run."""
        failed, stale = [Path(each.file) for each in self.given.values() if each.reasons], outdated(self.receipts)
        return bool(failed and stale) and _newest(stale) > _newest(failed)

    def _put_in_order(self, receipt: Receipt) -> None:
        """A copy shuffles dates. Snakemake would rerun a job whose files are current but seem older than its inputs."""
        if receipt.path not in self._in_order:
            self._in_order.add(receipt.path)
            for earlier in filter(None, map(self.receipts.maker.get, receipt.inputs)):
                self._put_in_order(earlier)
            scripts = [ROOT / name for name in receipt.code if (ROOT / name).parent == SCRIPTS]
            earlier_files = (path for path in map(located, receipt.inputs) if path not in self._ahead)
            lend(_dated(receipt), _newest([*earlier_files, *scripts]))


def _keep_downloads() -> None:
    """A download is repeated only on request, and never because our code or its environment changed.

    So it must be newer than its script, and Snakemake must forget how it was made.
    """
    if not (files := [path for path in DOWNLOADS.glob("[!.]*") if path.is_file()]):
        return
    lend([*files, *Path("results/logs/downloads").glob("*.tsv")], _newest(SCRIPTS.glob("fetch_*.py")))
    forgotten = STATE / "downloads-forgotten.smk"  # an empty workflow, whose date says when this was last done
    if not forgotten.exists() or _newest(files) > _newest([forgotten]):
        write_text(forgotten, "")
        command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(forgotten), "--workflow-profile", "none"]
        subprocess.run([*command, "--cleanup-metadata", *map(str, files)], capture_output=True, check=False)


def settle_dates() -> None:
    """Snakemake would fail a job whose input is dated in the future, and would not rerun one whose output is."""
    folders = (RESULTS, DOWNLOADS, STATE / "jobs", SCRIPTS)
    files = (path for folder in folders for path in folder.rglob("*") if not path.is_relative_to(HISTORY))
    lend(ahead([*files, *BUNDLED_DATA.glob("*.csv")]), latest=now() - A_MOMENT)
    _keep_downloads()
