"""The folder that takes what a run would otherwise lose."""

import shutil
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

RESULTS = Path("results")
ASIDE = RESULTS / "history" / "_set_aside"


def put_aside(paths: Iterable[Path], keep: bool = False) -> Path:
    """Move them, or with `keep` copy them, to a new folder."""
    folder = ASIDE / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}"[:-3]
    for path in paths:
        (target := folder / path.relative_to(RESULTS)).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copy2 if keep else shutil.move)(path, target)
    return folder
