"""Keep each scenario's earlier data and estimates, in results/history/SCENARIO/NUMBER-TIME/."""

import re
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import yaml

from sortcycle.files import replacing, write_text
from sortcycle.reporting.catalogue import COMPARED, KEPT_BESIDE
from sortcycle.steps.scenario import Scenario

STAMP = "%Y%m%dT%H%M%SZ"


def in_words(name: str) -> str:
    """An entry of the history by its date. A scenario keeps its name."""
    if not (entry := re.fullmatch(r"(\d+)-(\d{8}T\d{6}Z)", name)):
        return name
    when = datetime.strptime(entry[2], STAMP).replace(tzinfo=UTC)
    return f"run {int(entry[1])} ({when.day} {when:%B %Y, %H:%M} UTC)"


def write_settings(r: Scenario, path: Path) -> None:
    text = yaml.safe_dump({"run": [r.name]} | r.settings.model_dump(mode="json"), sort_keys=False, allow_unicode=True)
    write_text(
        path, f"# This scenario's complete settings. `sortcycle run --configfile` with this file builds it.\n{text}"
    )


def _opened(entry: Path, current: Scenario) -> Scenario:
    return Scenario(
        entry.name, current.settings, {file.stem: [file] for file in entry.glob("*.parquet")}, computes=False
    )


def _same(old: pd.DataFrame, new: pd.DataFrame) -> bool:
    """A column that a later release added is no change."""
    return old.equals(new.filter(list(old)))


def keep(current: Scenario, folder: Path) -> tuple[Scenario | None, Scenario]:
    """Add an entry if the data or estimates differ from the last. Returns the last two, the earlier first."""
    folder, files = folder / current.name, {name: current.files[name] for name in COMPARED}
    entries = sorted(folder.glob("[0-9]*-*"), key=lambda entry: int(entry.name.split("-")[0]))
    last = _opened(entries[-1], current) if entries else None
    if last is None or not all(name in last and _same(last[name], current[name]) for name in COMPARED):
        partial, number = folder / ".partial", int(last.name.split("-")[0]) + 1 if last else 1
        partial.mkdir(parents=True, exist_ok=True)
        for (file,) in files.values():
            shutil.copyfile(file, partial / file.name)
        entries.append(partial.rename(folder / f"{number:03}-{datetime.now(UTC):{STAMP}}"))
    beside = {name: current.files[name] for name in KEPT_BESIDE if name in current.files}
    for (file,) in beside.values():  # also into an entry that an earlier release made
        with replacing(entries[-1] / file.name) as partial:
            shutil.copyfile(file, partial)
    earlier = _opened(entries[-2], current) if len(entries) > 1 else None
    return earlier, Scenario(entries[-1].name, current.settings, files | beside, computes=False)
