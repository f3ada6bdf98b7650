"""Keep downloads. Of a FRED series: the current one, and every earlier one that differed."""

import shutil
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sortcycle.config.catalogue import catalogue
from sortcycle.config.schema import Fred
from sortcycle.data.datasets import obtain
from sortcycle.data.fred import fetch
from sortcycle.errors import SortcycleError
from sortcycle.files import replacing
from sortcycle.store import read_result, table_checksum, write_result
from sortcycle.versions import software_versions


def _stored_checksum(path: Path) -> str | None:
    try:
        return table_checksum(read_result(path))
    except SortcycleError:
        return None


def refresh(series_id: str, settings: Fred, path: Path) -> str:
    """Fetch into `path`, whose bytes change only if the observations did. Says what happened."""
    table = fetch(series_id, settings)
    checksum, now = table_checksum(table), datetime.now(UTC)
    if checksum == _stored_checksum(path):
        return f"{series_id}: unchanged."
    table.attrs |= {"retrieved": now.isoformat(timespec="seconds"), "checksum": checksum}
    archived = path.parent / "history" / path.stem / f"{now:%Y%m%dT%H%M%SZ}-{checksum[:8]}.parquet"
    write_result(archived, table, {"versions": software_versions()})
    with replacing(path) as partial:
        shutil.copyfile(archived, partial)
    return f"{series_id}: stored {len(table)} observations, with a copy in {archived.parent}."


def download(request: Mapping[str, Any], path: Path) -> str:
    """Carry out a request of `config.sources.download_of`. Says what happened."""
    if request["kind"] == "dataset":
        return obtain(catalogue()[request["id"]], request["url"], path)
    return refresh(request["id"], Fred.model_validate(request["fred"]), path)
