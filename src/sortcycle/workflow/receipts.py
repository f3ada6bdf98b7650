"""A receipt says what a job's files were made from. They are current for as long as all of that still holds.

Snakemake's own records lie in .snakemake/ and lean on file dates, and neither survives a copy. Receipts lie in
results/ and go by content. They also know what Snakemake cannot see: the settings that a job read, the modules that
it imported, and the versions of its libraries.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from sortcycle.config.schema import Settings
from sortcycle.errors import ConfigError
from sortcycle.files import file_checksum, write_text
from sortcycle.locations import BUNDLED_DATA, ROOT, STATE
from sortcycle.versions import installed
from sortcycle.workflow.footprint import pinned_for_conda
from sortcycle.workflow.run import Run, Wildcards
from sortcycle.workflow.tracking import values_at

FOLDER = Path("results/.receipts")
LARGEST_FILE_TO_HASH = 200e6  # only a firm panel is larger, or a data file that the reader refuses
OF_THE_RUN = "_"  # in place of the scenario, in the name of a job that has none
OURS = "sortcycle:"  # starts the name of a file that comes with the workflow


def job_name(rule: str, wildcards: Wildcards) -> str:
    """Such as data/search_starts-1-2."""
    others = [wildcards[key] for key in sorted(wildcards) if key != "scenario"]
    return f"{wildcards.get('scenario', OF_THE_RUN)}/{'-'.join([rule, *others])}"


def marker_file(rule: str, wildcards: Wildcards) -> Path:
    """In a folder of its own, since Snakemake may list a folder once and miss what is written there later."""
    return STATE / "jobs" / job_name(rule, wildcards) / "marker"


def rule_of(marker: str) -> str:
    """Under our own name for it, even if the user's workflow has renamed it."""
    return Path(marker).parent.name.partition("-")[0]


@dataclass(frozen=True, eq=False)
class Receipt:
    rule: str
    wildcards: dict[str, str]
    given: Any  # see Run.given
    settings: dict[str, dict[str, Any]]  # by scenario, the value of each dotted key that was read
    code: dict[str, str]
    libraries: dict[str, str]
    in_conda: bool
    inputs: dict[str, str | None]  # fingerprints, by `portable` name
    outputs: dict[str, str | None]
    log: str
    cpu_seconds: float
    peak_mb: int

    @property
    def path(self) -> Path:
        return FOLDER / f"{job_name(self.rule, self.wildcards)}.json"

    def write(self) -> None:
        write_text(self.path, json.dumps(asdict(self)))


def _read(path: Path) -> Receipt | None:
    """None also for one that is damaged, or of release 1.1."""
    with suppress(OSError, ValueError, TypeError):
        return Receipt(**json.loads(path.read_text(encoding="utf-8")))
    return None


def retire_earlier() -> dict[str, str | None]:
    """Remove the receipts of release 1.1, which vouch for nothing now. Returns the fingerprints of their outputs."""
    made: dict[str, str | None] = {}
    for path in [path for path in FOLDER.rglob("*.json") if not _read(path)]:
        with suppress(ValueError, KeyError, TypeError):
            made |= json.loads(path.read_text(encoding="utf-8"))["outputs"]
        path.unlink()
    return made


def portable(path: str) -> str:
    """A file of the workflow's keeps its name wherever the workflow is installed."""
    whole = Path(path).absolute()
    return OURS + whole.relative_to(ROOT).as_posix() if whole.parent == BUNDLED_DATA else path


def located(name: str) -> Path:
    return ROOT / name.removeprefix(OURS) if name.startswith(OURS) else Path(name)


@cache
def _checksum(path: Path, state: tuple[int, ...]) -> str:
    return file_checksum(path)


def fingerprint(name: str) -> str | None:
    """Of a file's content; None if there is no file."""
    with suppress(OSError):
        found = (path := located(name)).stat()
        if found.st_size > LARGEST_FILE_TO_HASH:
            return f"{found.st_size} bytes"
        return _checksum(path.absolute(), (found.st_size, found.st_mtime_ns, found.st_ctime_ns, found.st_ino))
    return None


def _differences(key: str, then: Any, now: Any) -> Iterator[str]:
    """Down to the setting that differs. The order of targets matters too."""
    if json.dumps(then) == json.dumps(now):
        return
    if isinstance(then, dict) and isinstance(now, dict) and then != now:
        for name in then | now:
            yield from _differences(f"{key}.{name}", then.get(name), now.get(name))
    else:
        old, new = (text if len(text := json.dumps(value)) <= 60 else f"{text[:57]}..." for value in (then, now))
        yield f"the setting {key} changed from {old} to {new}"


class Receipts:
    """Judges the receipts in results/ against a run's settings and code."""

    def __init__(self, run: Run) -> None:
        self.run, self.is_current = run, cache(self._is_current)
        self._plain: dict[int, dict[str, Any]] = {}

    def of(self, rule: str, wildcards: Wildcards) -> Receipt | None:
        return _read(FOLDER / f"{job_name(rule, wildcards)}.json")

    @cached_property
    def all(self) -> list[Receipt]:
        return list(filter(None, map(_read, sorted(FOLDER.glob("*/*.json")))))

    @cached_property
    def maker(self) -> dict[str, Receipt]:
        """By file."""
        return {path: receipt for receipt in self.all for path in receipt.outputs}

    def behind(self, paths: Iterable[str]) -> list[Receipt]:
        """Of the jobs that made these files, and of all before them."""
        found, waiting = dict[Receipt, None](), list(paths)
        while waiting:
            if (receipt := self.maker.get(waiting.pop(0))) and receipt not in found:
                found[receipt] = None
                waiting += receipt.inputs
        return list(found)

    def values(self, s: Settings, keys: Iterable[str]) -> dict[str, Any]:
        if id(s) not in self._plain:
            self._plain[id(s)] = s.model_dump(mode="json")
        return values_at(self._plain[id(s)], keys)

    def changes(self, receipt: Receipt, scenarios: Mapping[str, Settings]) -> Iterator[str]:
        """Each reason why the job, run again on these scenarios, might give other files."""
        if list(scenarios) != list(receipt.settings):
            yield from _differences("run", list(receipt.settings), list(scenarios))
        for name in filter(scenarios.__contains__, receipt.settings):
            for key, now in self.values(scenarios[name], receipt.settings[name]).items():
                yield from _differences(key, receipt.settings[name][key], now)
        if json.dumps(receipt.given) != json.dumps(self.run.given(receipt.rule, receipt.wildcards)):
            yield "what it takes from the configuration changed"
        for name, checksum in receipt.code.items():
            if self.run.checksum(name) != checksum:
                yield f"the code in {name} changed"
        for package, then in receipt.libraries.items():
            if (now := pinned_for_conda().get(package) if receipt.in_conda else installed(package)) != then:
                yield f"{package} changed from {then} to {now}"
        for name, content in (receipt.inputs | receipt.outputs).items():
            if (now := fingerprint(name)) != content:
                yield f"the file {name.removeprefix(OURS)} {'changed' if now else 'is missing'}"

    def _is_current(self, receipt: Receipt) -> bool:
        """Whether it holds, and all before it do. A report is judged on the scenarios that it was made for."""
        try:
            spans_run = not receipt.wildcards.keys() & {"scenario", "point"}
            own = {name: self.run.config.scenario(name) for name in receipt.settings if spans_run}
            if any(self.changes(receipt, own or self.run.scenarios(receipt.wildcards, receipt.rule))):
                return False
        except ConfigError:
            return False
        made = [name for name in receipt.inputs if name.startswith("results/") and receipt.rule != "prepare_series"]
        return all(name in self.maker and self.is_current(self.maker[name]) for name in made)
