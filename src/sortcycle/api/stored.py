"""The results of a finished run."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sortcycle.api.result import Result
from sortcycle.config.files import as_changes, defaults, merge, read_file
from sortcycle.config.load import valid_settings
from sortcycle.config.schema import Selection
from sortcycle.errors import SortcycleError, suggest
from sortcycle.files import PathLike, file_checksum
from sortcycle.steps.plan import tables_of
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_provenance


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


def load(folder: PathLike) -> Result:
    """A scenario's folder, such as "results/data", as the object that `Model.estimate` returns.

    A table that the folder lacks is computed on request, from its stored estimates.
    """
    path = Path(folder).expanduser()
    if not (path / "parameters.parquet").is_file():
        near = sorted(str(file.parent) for at in (path, path.parent) for file in at.glob("*/parameters.parquet"))
        remedy = suggest(path, near) if near else "Run the workflow, and name a folder such as results/data."
        raise SortcycleError(f"{path} does not hold a scenario's results. {remedy}")
    base = {key: value for key, value in defaults().items() if key not in Selection.model_fields}
    settings = valid_settings(merge(base, as_changes(_saved_settings(path))))
    files = {name: [file] for name in (*tables_of(settings), "panel") if (file := path / f"{name}.parquet").is_file()}
    plain, cautions = settings.model_dump(mode="json"), []
    if mixed := [name for name, (file,) in files.items() if not _belongs(file, plain)]:
        cautions.append(
            f"{path} mixes two runs: {', '.join(mixed)} did not come from the settings and tables beside them. "
            "Run the scenario again before you rely on it."
        )
        warnings.warn(cautions[0], stacklevel=2)
    return Result(Scenario(path.resolve().name, settings, files), cautions)
