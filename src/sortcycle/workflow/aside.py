"""The folder that takes what a run would otherwise lose."""

import filecmp
import shutil
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

from sortcycle.files import replacing

RESULTS = Path("results")
HISTORY = RESULTS / "history"
ASIDE = HISTORY / "_set_aside"


def put_aside(paths: Iterable[Path], keep: bool = False) -> str:
    """Move them, or with `keep` copy them, to a new folder, unless an earlier one has the same. Says where they are."""
    new, earlier, used = ASIDE / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}"[:-3], sorted(ASIDE.glob("*")), set[Path]()
    for path in paths:
        name = path.relative_to(RESULTS)
        twins = (
            at for at in reversed(earlier) if (at / name).is_file() and filecmp.cmp(path, at / name, shallow=False)
        )
        used.add(folder := next(twins, new))
        if folder == new and keep:
            with replacing(new / name) as partial:  # so that a full disk leaves no half of a copy
                shutil.copy2(path, partial)
        elif folder == new:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(path, new / name)
        elif not keep:
            path.unlink()
    return f"{used.pop() if len(used) == 1 else ASIDE}/"
