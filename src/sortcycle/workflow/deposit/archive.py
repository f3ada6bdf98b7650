"""Gather a deposit's parts and pack them."""

import hashlib
import shlex
import tempfile
import tomllib
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement

from sortcycle.config.layers import as_changes, defaults, merge_file
from sortcycle.config.load import Config
from sortcycle.config.parsing import as_yaml
from sortcycle.errors import SortcycleError
from sortcycle.files import file_checksum, replacing
from sortcycle.locations import PACKAGE, ROOT
from sortcycle.reporting.documents.readme import Deposit
from sortcycle.reporting.documents.scenario_page import scenario_page
from sortcycle.reporting.documents.summary import run_summary
from sortcycle.workflow.aside import RESULTS
from sortcycle.workflow.deposit.places import Places
from sortcycle.workflow.deposit.results import Members, Results, readings_of
from sortcycle.workflow.documents import readme_text, report_texts
from sortcycle.workflow.footprint import own_checksums, own_files
from sortcycle.workflow.job import Job
from sortcycle.workflow.receipts import Receipt, Receipts
from sortcycle.workflow.run import Run

LAST_FILES = ("results/README.md", "results/summary.txt")


def _code() -> Iterator[tuple[str, Path]]:
    """What a wheel is built from, and so none of the user's own files that may lie in a checkout."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for name in project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]:
        for path in sorted((ROOT / name).rglob("*")) if (ROOT / name).is_dir() else [ROOT / name]:
            if path.is_file() and "__pycache__" not in path.parts:
                yield f"code/{path.relative_to(ROOT).as_posix()}", path
    for path in sorted(path for pattern in ("*.py", "*.j2", "py.typed") for path in PACKAGE.rglob(pattern)):
        if not path.is_relative_to(PACKAGE / "_workflow"):
            yield f"code/src/sortcycle/{path.relative_to(PACKAGE).as_posix()}", path


def _requirements() -> str:
    """Our pins, each at the version that is installed here."""
    lines = []
    for line in (ROOT / "requirements" / "run.txt").read_text(encoding="utf-8").splitlines():
        pin = Requirement(line)
        with suppress(PackageNotFoundError):
            if pin.marker is None or pin.marker.evaluate():
                line = line.replace(str(pin.specifier), f"=={version(pin.name)}", 1)
        lines.append(f"{line}\n")
    return "".join(lines)


def _settings(run: Run, jobs: list[Receipt]) -> dict[str, Any]:
    """The configuration less the user's scenarios that made none of the results."""
    used = {name for job in jobs for name in job.settings} | {*defaults()["scenarios"], run.config.swept}
    raw = run.raw | {"scenarios": {name: body for name, body in run.raw["scenarios"].items() if name in used}}
    replayed = Config(merge_file(defaults(), raw))
    for name in run.config.run:  # saved settings displace a built-in scenario's, which a replay would bring back
        if replayed.scenario(name) != (own := run.config.scenario(name)):
            raw["scenarios"][name] = as_changes(own.model_dump(mode="json"))
    return raw


def _current_jobs(receipts: Receipts) -> tuple[list[Receipt], list[str]]:
    """Those of the run and of what was built on request; and the targets that build the latter."""

    def is_current(file: str) -> bool:
        return file in receipts.maker and receipts.is_current(receipts.maker[file])

    if not all(map(is_current, LAST_FILES)):
        raise SortcycleError("the results changed while they were being packed. Try again.")
    extras = list(filter(is_current, receipts.run.extras()))
    return receipts.behind([*LAST_FILES, *extras]), list(map(shlex.quote, extras))


def _code_files(run: Run, jobs: list[Receipt]) -> list[str]:
    """Those that the settings name, and any other of the user's that a job ran."""
    named = [file for job in jobs for s in run.scenarios(job.wildcards, job.rule).values() for file in s.code_files()]
    found = own_files(own_checksums(named))
    return list(dict.fromkeys([*named, *(file for job in jobs for file in own_files(job.code) if file not in found)]))


def _documents(receipts: Receipts, jobs: list[Receipt], closed: set[str], deposit: Deposit) -> dict[str, str]:
    """The README. With `closed` series, also the pages and the summary, written again without their values."""
    run, inputs = receipts.run, receipts.maker["results/report.html"].inputs
    scenarios = Job(run, "write_report", {}, [name for name in inputs if "/revision/" not in name], []).scenarios
    documents = {"README.md": readme_text(run, scenarios, jobs, deposit)}
    if closed:
        documents |= report_texts(run, scenarios, closed)
        documents |= {f"results/{r.name}/report.html": scenario_page(r, RESULTS, closed) for r in scenarios}
        documents["results/summary.txt"] = run_summary(scenarios, run.config.lines_on_scenarios())
    return documents


def _pack(members: Members, file: Path) -> None:
    sums = []
    with (
        replacing(file) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        for name, member in sorted(members.items()):
            if isinstance(member, Path):
                archive.write(member, name)
            else:
                archive.writestr(name, member)
            checksum = (
                file_checksum(member) if isinstance(member, Path) else hashlib.sha256(member.encode()).hexdigest()
            )
            sums.append(f"{checksum}  {name}\n")
        archive.writestr("SHA256SUMS", "".join(sums))


def write_deposit(run: Run, file: Path) -> str:
    """From results that are up to date. Says what was left out."""
    receipts = Receipts(run)
    jobs, targets = _current_jobs(receipts)
    data_files = [reading["record"]["file"] for reading in readings_of(jobs) if reading["source"] == "file"]
    places = Places(data_files, _code_files(run, jobs))
    with tempfile.TemporaryDirectory() as scratch:
        results = Results(receipts, jobs, places, Path(scratch))
        absent = {reading.get("download") or reading["record"]["file"] for reading in results.restricted}
        closed = {reading["series"] for reading in results.restricted}
        documents = _documents(receipts, jobs, closed, Deposit(places.of, results.withheld, targets))
        members = results.members | {name: places.in_text(text) for name, text in documents.items()} | dict(_code())
        members |= {Path(new).as_posix(): Path(old).expanduser() for old, new in places.of.items() if old not in absent}
        members["results/README.md"] = places.in_text(documents["README.md"])
        members["requirements.txt"] = _requirements()
        members["config.yaml"] = as_yaml(places.in_values(_settings(run, jobs)))
        _pack(members, file)
    lines = [f"Wrote {file}: {len(members) + 1} files, {file.stat().st_size / 1e6:.1f} MB."]
    if absent:
        lines.append(
            f"Left out, as they may not be passed on: {', '.join(sorted(absent))}, and {len(results.withheld)} "
            "tables and figures that hold their values."
        )
    return "\n".join([*lines, "Before you submit it, fill in what its README.md marks AUTHOR TO COMPLETE."])
