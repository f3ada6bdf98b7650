"""A scenario's folder of results, whether a run or `Result.save` wrote it."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from sortcycle.config.layers import as_changes, defaults, merge
from sortcycle.config.load import valid_settings
from sortcycle.config.parsing import read_file
from sortcycle.config.schema import Selection
from sortcycle.errors import SortcycleError, suggest
from sortcycle.files import PathLike, file_checksum
from sortcycle.notes import Note
from sortcycle.notes.folder import mixed_runs, mixed_when_saved
from sortcycle.reporting.history import write_settings
from sortcycle.steps.plan import RESULT_TABLES, tables_of
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_provenance, write_result
from sortcycle.versions import code_checksums, joint_checksum, software_versions

SAVED = "Result.save"  # in place of the rule that made a file


def _within(part: Any, whole: Any) -> bool:
    if isinstance(part, Mapping) and isinstance(whole, Mapping):
        return all(
            _within(value, whole.get(key)) for key, value in part.items() if key != "file"
        )  # a deposit moves files
    return bool(part == whole)


def _belongs(path: Path, settings: Mapping[str, Any]) -> bool:
    """Whether a table was made under these settings, from the tables that lie beside it."""
    record = read_provenance(path)
    beside = {
        path.with_name(Path(name).name): found for name, found in record["inputs"].items() if name.count("/") == 2
    }
    unchanged = all(file_checksum(file) == found for file, found in beside.items() if file.is_file())
    return unchanged and _within(record["settings_used"], settings)


def _saved_settings(folder: Path) -> dict[str, Any]:
    """Those of the run that made the parameters, if it stopped before it saved them."""
    if (saved := folder / "config.yaml").is_file():
        return read_file(saved)
    return read_provenance(folder / "parameters.parquet")["configuration"]


def open_folder(folder: PathLike) -> tuple[Scenario, list[Note]]:
    """The scenario, and any warnings about the folder itself."""
    path = Path(folder).expanduser()
    if not (path / "parameters.parquet").is_file():
        near = sorted(str(file.parent) for at in (path, path.parent) for file in at.glob("*/parameters.parquet"))
        remedy = (
            suggest(path, near) if near else "Name a folder that `save` wrote, or one of a run, such as results/data."
        )
        raise SortcycleError(f"{path} does not hold a scenario's results. {remedy}")
    base = {key: value for key, value in defaults().items() if key not in Selection.model_fields}
    settings = valid_settings(merge(base, as_changes(_saved_settings(path))))
    files = {name: [file] for name in (*tables_of(settings), "panel") if (file := path / f"{name}.parquet").is_file()}
    plain, record = settings.model_dump(mode="json"), read_provenance(path / "parameters.parquet")
    notes = list(map(mixed_when_saved, record.get("cautions", [])))
    if mixed := [name for name, (file,) in files.items() if not _belongs(file, plain)]:
        notes.append(mixed_runs(str(path), mixed))
    for note in notes:
        warnings.warn(str(note), stacklevel=3)
    name = record["scenario"] if record.get("rule") == SAVED else path.resolve().name
    return Scenario(name, settings, files), notes


def _replaceable(path: Path) -> list[Path]:
    """The files of an earlier save. Nothing else is ever overwritten."""
    if path.exists() and not path.is_dir():
        raise SortcycleError(f"{path} is a file, and a result is saved as a folder. Choose another name.")
    tables = [file for name in (*RESULT_TABLES, "panel") if (file := path / f"{name}.parquet").exists()]
    try:
        ours = all(read_provenance(file).get("rule") == SAVED for file in tables)
    except SortcycleError:
        ours = False
    if not ours or (not tables and (path / "config.yaml").exists()):
        raise SortcycleError(f"{path} holds results or settings that `save` did not write. Choose a new folder.")
    return tables


def _every_table(r: Scenario) -> dict[str, pd.DataFrame]:
    """One that has no answer must not cost the user the rest."""
    tables, failed = {}, dict[str, list[str]]()
    for name in (name for name in (*tables_of(r.settings), "panel") if name in r):
        try:
            tables[name] = r[name]
        except SortcycleError as error:
            failed.setdefault(str(error), []).append(name)
    for cause, names in failed.items():
        warnings.warn(f"Saved without {', '.join(names)}: {cause}", stacklevel=4)
    return tables


def save_folder(r: Scenario, folder: PathLike, notes: Sequence[Note]) -> None:
    """An earlier save stays whole until every new file is written."""
    path, plain = Path(folder).expanduser(), r.settings.model_dump(mode="json")
    earlier = _replaceable(path)
    record = {
        "rule": SAVED,
        "scenario": r.name,
        "seed": r.settings.seed,
        "configuration": plain,
        "settings_used": plain,
    }
    record |= {"inputs": {}, "cautions": list(map(str, notes)), "versions": software_versions()}
    record["code"] = {"library": joint_checksum(code_checksums())}
    try:
        path.mkdir(parents=True, exist_ok=True)
        tables = _every_table(r)
        with TemporaryDirectory(dir=path, prefix=".partial") as partial:
            for name, table in tables.items():
                write_result(Path(partial, f"{name}.parquet"), table, record)
            write_settings(r, Path(partial, "config.yaml"))
            for file in sorted(Path(partial).iterdir()):
                file.replace(path / file.name)
        for file in earlier:
            if file.stem not in tables:
                file.unlink()
    except OSError as error:
        raise SortcycleError(f"{path} cannot be written ({error.strerror}). Choose another folder.") from None
