"""A receipt says what a job's files were made from. They are current while all of that still holds."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from sortcycle.config.tracking import values_at
from sortcycle.files import file_checksum, write_text
from sortcycle.workflow.jobs import Job

FOLDER = Path("results/.receipts")
LARGEST_FILE_TO_HASH = 200e6  # only a firm panel is larger, or a data file that the reader refuses


def receipt_path(job: Job) -> Path:
    return FOLDER / job.log.relative_to("results/logs").with_suffix(".json")


def fingerprint(path: str) -> str | None:
    """Of a file's content; None if there is no file."""
    with suppress(OSError):
        size = Path(path).stat().st_size
        return file_checksum(path) if size <= LARGEST_FILE_TO_HASH else f"{size} bytes"
    return None


def read_receipt(job: Job) -> dict[str, Any] | None:
    with suppress(OSError, ValueError):
        return json.loads(receipt_path(job).read_text(encoding="utf-8"))
    return None


def write_receipt(job: Job, receipt: Mapping[str, Any]) -> None:
    write_text(receipt_path(job), json.dumps(receipt))


def input_name(path: str) -> str:
    """A file of the package keeps its name wherever the package is installed."""
    return Path(path).name if Path(path).is_absolute() or not path.startswith("results/") else path


def _same(first: Any, second: Any) -> bool:
    """The order of targets matters too."""
    return json.dumps(first) == json.dumps(second)


class Receipts:
    """Judges jobs against one state of the code and the files: each is looked at once."""

    def __init__(self, code: Mapping[str, str], trusted: Iterable[Job] = ()) -> None:
        self.code, self._trusted = code, {job.log for job in trusted}
        self.fingerprint, self.is_current = cache(fingerprint), cache(self._is_current)
        self._plain: dict[int, dict[str, Any]] = {}

    def settings_used(self, job: Job, keys: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """For each of the job's scenarios, today's values of the given dotted keys."""
        for s in job.scenarios.values():
            if id(s) not in self._plain:
                self._plain[id(s)] = s.model_dump(mode="json")
        return {name: values_at(self._plain[id(s)], keys.get(name, ())) for name, s in job.scenarios.items()}

    def inputs(self, job: Job) -> list[list[str | None]]:
        return [[input_name(path), self.fingerprint(path)] for path in job.input_paths]

    def vouches_for(self, job: Job) -> bool:
        """Whether the job's files are the ones that these settings and this code made from its present inputs."""
        if job.rule.downloads:
            return Path(job.outputs[0]).exists()
        receipt = read_receipt(job)
        return bool(
            receipt
            and _same(receipt["given"], job.given)
            and _same(receipt["settings"], self.settings_used(job, receipt["settings"]))
            and all(self.code.get(name) == checksum for name, checksum in receipt["code"].items())
            and receipt["inputs"] == self.inputs(job)
            and (job.rule.fills_folder or receipt["outputs"].keys() >= set(job.outputs))
            and all(self.fingerprint(path) == checksum for path, checksum in receipt["outputs"].items())
        )

    def _is_current(self, job: Job) -> bool:
        return job.log in self._trusted or (all(map(self.is_current, job.needs)) and self.vouches_for(job))
