"""A scenario's folder of results, whether a run or `Result.save` wrote it."""

import re
import shutil
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import pandas as pd

from sortcycle.api.loaded import LoadedScenario, origins
from sortcycle.config.layers import as_changes, defaults, merge
from sortcycle.config.load import valid_settings
from sortcycle.config.parsing import read_file
from sortcycle.config.schema import Selection
from sortcycle.errors import SortcycleError, suggest
from sortcycle.files import PathLike, file_checksum
from sortcycle.notes import Note
from sortcycle.notes.folder import mixed_runs, mixed_when_saved, saved_without, settings_kept
from sortcycle.reporting.history import write_settings
from sortcycle.steps.plan import RESULT_TABLES, tables_of
from sortcycle.steps.scenario import Scenario
from sortcycle.store import Snapshot, read_provenance, write_result
from sortcycle.versions import code_checksums, joint_checksum, software_versions

SAVED = "Result.save"  # in place of the rule that made a file
TABLE_OF_A_RUN = re.compile(r"results/[^/]+/\w+\.parquet")


def _within(part: Any, whole: Any) -> bool:
    if isinstance(part, Mapping) and isinstance(whole, Mapping):
        return all(
            _within(value, whole.get(key)) for key, value in part.items() if key != "file"
        )  # a deposit moves files
    return bool(part == whole)


def _belongs(file: Snapshot, files: Mapping[str, Snapshot], settings: Mapping[str, Any], save: str | None) -> bool:
    """Whether a table was made under these settings, from the tables that lie beside it or in one save with them."""
    record = read_provenance(file)
    inputs = {Path(name).stem: found for name, found in record["inputs"].items() if TABLE_OF_A_RUN.fullmatch(name)}
    unchanged = all(files[name].checksum() in (found, None) for name, found in inputs.items() if name in files)
    return unchanged and record.get("save") == save and _within(record["settings_used"], settings)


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
    paths = {name: path / f"{name}.parquet" for name in (*tables_of(settings), "panel")}
    files = {name: Snapshot(file) for name, file in paths.items() if file.is_file() or name == "parameters"}
    plain, record = settings.model_dump(mode="json"), read_provenance(files["parameters"])
    notes = list(map(mixed_when_saved, record.get("cautions", [])))
    if mixed := [name for name, file in files.items() if not _belongs(file, files, plain, record.get("save"))]:
        notes.append(mixed_runs(str(path), mixed))
    for note in notes:
        warnings.warn(str(note), stacklevel=3)
    name = record["scenario"] if record.get("rule") == SAVED else path.resolve().name
    return LoadedScenario(name, settings, files), notes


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


def _keep_edited_settings(file: Path, earlier: list[Path]) -> None:
    if file.exists() and read_provenance(earlier[0]).get("settings_file") != (checksum := file_checksum(file)):
        shutil.copy2(file, copy := file.with_name(f"config-{checksum[:8]}.yaml"))
        warnings.warn(str(settings_kept(str(file), copy.name)), stacklevel=4)


def _every_table(r: Scenario) -> dict[str, pd.DataFrame]:
    """One that has no answer must not cost the user the rest."""
    tables, failed = {}, dict[str, list[str]]()
    for name in (name for name in (*tables_of(r.settings), "panel") if name in r):
        try:
            tables[name] = r[name]
        except SortcycleError as error:
            failed.setdefault(str(error), []).append(name)
    for cause, names in failed.items():
        warnings.warn(str(saved_without(names, cause)), stacklevel=4)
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
    record |= {"save": uuid4().hex, "inputs": {}, "cautions": list(map(str, notes)), "versions": software_versions()}
    record["code"] = {"library": joint_checksum(code_checksums())}
    try:
        path.mkdir(parents=True, exist_ok=True)
        tables = _every_table(r)
        with TemporaryDirectory(dir=path, prefix=".partial") as partial:
            write_settings(r, settings := Path(partial, "config.yaml"))
            record |= origins(r) | {"settings_file": file_checksum(settings)}
            for name, table in tables.items():
                write_result(Path(partial, f"{name}.parquet"), table, record)
            _keep_edited_settings(path / settings.name, earlier)
            for file in sorted(Path(partial).iterdir()):
                file.replace(path / file.name)
        for file in earlier:
            if file.stem not in tables:
                file.unlink()
    except OSError as error:
        raise SortcycleError(f"{path} cannot be written ({error.strerror}). Choose another folder.") from None
