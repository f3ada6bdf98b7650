"""One zip for a journal: the code, its requirements, the settings, the data that may be passed on, and the results."""

import hashlib
import shlex
import tomllib
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import yaml
from packaging.requirements import Requirement

from sortcycle.config.files import as_changes, defaults, merge_file, read_file
from sortcycle.config.load import Config
from sortcycle.errors import SortcycleError
from sortcycle.files import file_checksum, replacing
from sortcycle.locations import PACKAGE, ROOT
from sortcycle.reporting.documents.readme import Deposit
from sortcycle.workflow.jobs import Job
from sortcycle.workflow.receipts import receipt_path
from sortcycle.workflow.run import Run
from sortcycle.workflow.task import Task
from sortcycle.workflow.tasks.readme import readme_text

HOLD_DATA = ("observations", "detrended", "wage_cycle", "sample", "dating", "revision")  # tables with a series' values
NAME_FILES = ("README.md", "report.html")

Members = dict[str, Path | str]  # by name in the zip: a file, or its text


def _code(run: Run) -> Iterator[tuple[str, Path]]:
    """What a wheel is built from, and so none of the user's own files that may lie in a checkout."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for name in project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]:
        for path in sorted((ROOT / name).rglob("*")) if (ROOT / name).is_dir() else [ROOT / name]:
            if path.is_file() and "__pycache__" not in path.parts:
                yield f"code/{path.relative_to(ROOT).as_posix()}", path
    yield from ((f"code/src/sortcycle/{name}", PACKAGE / name) for name in (*run.code, "py.typed"))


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


def _places(files: Iterable[str]) -> dict[str, str]:
    """A file within the directory keeps its path. Any other gets one under data/own/."""
    files, places = list(dict.fromkeys(files)), dict[str, str]()
    for file in files:
        path = Path(file).expanduser()
        if not (path.is_absolute() or ".." in path.parts or path.parts[0] in ("code", "results", ".venv")):
            places[file] = file
            continue
        folders = ("data/own", *(f"data/own/{number}" for number in range(2, len(files) + 2)))
        places[file] = next(name for at in folders if (name := f"{at}/{path.name}") not in (*files, *places.values()))
    return places


def _relocated(value: Any, places: Mapping[str, str], key: str = "") -> Any:
    if isinstance(value, Mapping):
        return {name: _relocated(part, places, name) for name, part in value.items()}
    if isinstance(value, list):
        return [_relocated(part, places, key) for part in value]
    return places.get(value, value) if key.rpartition(".")[2] == "file" and isinstance(value, str) else value


def _settings(run: Run, jobs: list[Job]) -> dict[str, Any]:
    """The configuration less the user's scenarios that made none of the results."""
    used = {name for job in jobs for name in job.scenarios} | {*defaults()["scenarios"], run.config.sweep.scenario}
    raw = run.raw | {"scenarios": {name: body for name, body in run.raw["scenarios"].items() if name in used}}
    replayed = Config(merge_file(defaults(), raw))
    for name in run.config.run:  # saved settings displace a built-in scenario's, which a replay would bring back
        if replayed.scenario(name) != (own := run.config.scenario(name)):
            raw["scenarios"][name] = as_changes(own.model_dump(mode="json"))
    return raw


def _current_jobs(run: Run) -> tuple[list[Job], list[str]]:
    """Those of the run, then of what was built on request; and the targets that build the latter."""
    extras = [job for job in run.jobs.extras() if run.receipts.is_current(job)]
    if not all(map(run.receipts.is_current, run.jobs.default())):
        raise SortcycleError("the results changed while they were being packed. Try again.")
    jobs = dict.fromkeys([*run.jobs.default(), *(job for extra in extras for job in extra.with_ancestors())])
    targets = [shlex.quote(job.outputs[0]) for job in extras]
    return [job for job in jobs if not job.rule.downloads], targets


def _holds_restricted_data(path: Path, job: Job, restricted: set[str]) -> bool:
    readings = [each.given for each in job.with_ancestors() if each.rule.name == "prepare_series"]
    holds_values = job.rule.name == "prepare_series" or (path.stem in HOLD_DATA and path.suffix == ".parquet")
    return holds_values and any(_withheld(reading, restricted) for reading in readings)


def _withheld(reading: Mapping[str, Any], restricted: set[str]) -> bool:
    own = reading["source"] == "file" and str(Path(reading["record"]["file"]).expanduser().resolve()) in restricted
    return own or not reading["record"]["shareable"]


def _results(jobs: list[Job], restricted: set[str], moved: Mapping[str, str]) -> tuple[Members, list[str]]:
    """What goes in, and the names of what does not. Comparisons with earlier runs stay behind, as the history does."""
    members: Members = {}
    withheld = []
    for job in jobs:
        members[receipt_path(job).as_posix()] = receipt_path(job)
        for path in map(Path, job.outputs):
            members[path.as_posix()] = path
            if _holds_restricted_data(path, job, restricted):
                withheld.append(path.as_posix())
                del members[path.as_posix()]
            elif moved and path.name == "config.yaml":
                members[path.as_posix()] = _as_yaml(_relocated(read_file(path), moved))
            elif moved and path.name in NAME_FILES:
                text = path.read_text(encoding="utf-8")
                for old in sorted(moved, key=len, reverse=True):
                    text = text.replace(old, moved[old])
                members[path.as_posix()] = text
    return members, withheld


def _as_yaml(values: Mapping[str, Any]) -> str:
    return yaml.safe_dump(values, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)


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
    jobs, targets = _current_jobs(run)
    readings = [job.given for job in jobs if job.rule.name == "prepare_series"]
    own = [reading["record"] for reading in readings if reading["source"] == "file"]
    places = _places(record["file"] for record in own)
    # A file that one series marks as restricted is so for all.
    restricted = {str(Path(record["file"]).expanduser().resolve()) for record in own if not record["shareable"]}
    members, withheld = _results(jobs, restricted, {old: new for old, new in places.items() if old != new})
    absent = {
        reading.get("download") or reading["record"]["file"] for reading in readings if _withheld(reading, restricted)
    }
    members |= {Path(place).as_posix(): Path(old).expanduser() for old, place in places.items() if old not in absent}
    members |= dict(_code(run))
    members["requirements.txt"] = _requirements()
    members["config.yaml"] = _as_yaml(_relocated(_settings(run, jobs), places))
    members["README.md"] = readme_text(
        Task(run, run.jobs.get("write_readme")), jobs, Deposit(places, withheld, targets)
    )
    _pack(members, file)
    lines = [f"Wrote {file}: {len(members) + 1} files, {file.stat().st_size / 1e6:.1f} MB."]
    if absent:
        lines.append(
            f"Left out, as they may not be passed on: {', '.join(sorted(absent))}, and {len(withheld)} "
            "results that hold their values."
        )
    return "\n".join([*lines, "Before you submit it, fill in what its README.md marks AUTHOR TO COMPLETE."])
