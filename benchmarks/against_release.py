"""Cold runs on two cores, taking turns with those of release 1.0. Needs the repository's history."""

import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from measure import run, spread
from sortcycle.locations import ROOT

RELEASE = "0c56382"
ITS_SCENARIOS = {"run": ["published", "paper", "data", "shocks", "joint"]}
AIMS = {"its five scenarios": 0.5, "the default run": 1}


def files_of(folder: Path) -> set[str]:
    """Less the working files."""
    names = (path.relative_to(folder / "results") for path in (folder / "results").rglob("[!.]*") if path.is_file())
    return {str(name) for name in names if not {"logs", "series", "shards", "history"} & set(name.parts)}


def main(scratch: Path, repeats: int) -> None:
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(release := scratch / "release", filter="data")
    seconds: dict[str, list[float]] = {"release 1.0": [], **{name: [] for name in AIMS}}
    for i in range(repeats):
        seconds["release 1.0"].append(run(scratch / f"old{i}", {}, source=release).seconds)
        seconds["its five scenarios"].append(run(scratch / f"five{i}", ITS_SCENARIOS).seconds)
        seconds["the default run"].append(run(scratch / f"default{i}", {}).seconds)
    if missing := files_of(scratch / "old0") - files_of(scratch / "five0"):
        sys.exit(f"The release makes files that this code does not: {sorted(missing)}")
    print(f"release 1.0: {spread(seconds['release 1.0'])} seconds")
    for name, aim in AIMS.items():
        ratios = [new / old for new, old in zip(seconds[name], seconds["release 1.0"], strict=True)]
        print(f"{name}: {spread(seconds[name])} seconds, {spread(ratios, '.2f')} of the release's; aim: at most {aim}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), int(sys.argv[1]) if len(sys.argv) > 1 else 3)
