"""Set aside results that no longer follow from the configuration. Only files that a rule makes are ever moved."""

import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from sortcycle.config.load import Config
from sortcycle.errors import ConfigError
from sortcycle.reporting.catalogue import REVISION_FILES
from sortcycle.workflow.jobs import Job, Jobs
from sortcycle.workflow.receipts import Receipts, read_receipt
from sortcycle.workflow.rules import RULES
from sortcycle.workflow.run import Run

RESULTS = Path("results")
ASIDE = RESULTS / "history" / "_set_aside"


def put_aside(paths: Iterable[Path], keep: bool = False) -> Path:
    """Move them, or with `keep` copy them, to a new folder."""
    folder = ASIDE / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}"[:-3]
    for path in paths:
        (target := folder / path.relative_to(RESULTS)).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copy2 if keep else shutil.move)(path, target)
    return folder


def keep_edited(run: Run, planned: Iterable[Job]) -> str:
    """Copy any result that someone has changed, before it is made again. Says what was done."""
    made = (item for job in planned for item in (read_receipt(job) or {}).get("outputs", {}).items())
    edited = [Path(path) for path, checksum in made if run.receipts.fingerprint(path) not in (checksum, None)]
    if not edited:
        return ""
    folder = put_aside(edited, keep=True)
    return (
        f"{len(edited)} file(s) had been changed since they were made, such as {edited[0]}. Copies are in {folder}/\n"
    )


def _existing(pattern: str) -> Iterator[Path]:
    """The files that match a rule's output."""
    expression = re.sub(r"\\\{shards?\\\}", r"\\d+", re.escape(pattern)).replace(r"\{point\}", "[0-9a-f]{10}")
    return (path for path in Path().glob(re.sub(r"\{\w+\}", "*", pattern)) if re.fullmatch(expression, path.as_posix()))


def _candidates(run: Run) -> Iterator[tuple[list[str], list[Job]]]:
    """The names that a part of results/ may hold, with the jobs that make that part today."""
    outputs = [path for rule in RULES.values() for path in rule.outputs]
    own = [path for path in outputs if "{scenario}" in path]
    own += [f"results/{{scenario}}/revision/{name}" for name in REVISION_FILES]
    for name in (name for name in run.config.names if (RESULTS / name).is_dir()):
        with suppress(ConfigError):  # settings that cannot run say nothing of what is there
            yield [path.replace("{scenario}", name) for path in own], run.jobs.of_scenario(name)
    for folder in (RESULTS / "comparisons").glob("*.vs.*"):
        with suppress(ConfigError):
            job = run.jobs.get(
                "compare_scenarios", dict(zip(("old", "new"), folder.name.split(".vs.", 1), strict=True))
            )
            yield [f"{folder}/{name}" for name in REVISION_FILES], [job]
    if run.config.sweep.grid:  # otherwise a sweep stays, like a scenario that this configuration does not define
        yield RULES["sweep"].outputs, [run.jobs.get("sweep")]
    spanning = [job for job in run.jobs.default() if not job.wildcards]
    spanning += [
        run.jobs.get("export_tables", {"format": path.suffix[1:]}) for path in RESULTS.glob("export/codebook.*")
    ]
    for job in spanning:
        receipt = read_receipt(job) or {}
        names = list(receipt.get("outputs", job.outputs))
        with suppress(ConfigError):  # `sortcycle run NAME` leaves a report on other scenarios than those of `run`
            if (made_for := list(receipt.get("settings", ()))) and made_for != run.config.run:
                job = Jobs(Config(run.raw | {"run": made_for})).get(job.rule.name, job.wildcards)
        yield names, [job]


def outdated(run: Run, planned: Iterable[Job]) -> list[Path]:
    """What would be out of date even once the planned jobs are done."""
    receipts, stale = Receipts(run.code, trusted=planned), set[Path]()
    for patterns, jobs in _candidates(run):
        current = filter(receipts.is_current, jobs)
        kept = {Path(path) for job in current for path in (*job.outputs, *(read_receipt(job) or {}).get("outputs", ()))}
        stale |= {path for pattern in patterns for path in _existing(pattern)} - kept
    return sorted(stale)


def set_aside(run: Run, planned: Iterable[Job]) -> str:
    """After a run that succeeded. Says what was done."""
    if not (stale := outdated(run, planned)):
        return ""
    folder = put_aside(stale)
    places = ", ".join(sorted({path.parts[1] for path in stale}))
    return (
        f"\n{len(stale)} file(s) no longer followed from the settings, data and code ({places}).\nThey are in "
        f"{folder}/\n"
    )
