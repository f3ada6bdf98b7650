"""Cold runs of release 1.1's seven scenarios on two cores, taking turns with that release. Needs the git history.

It also checks that the release's files are all still made, and lists every column of its tables whose values differ.
"""

import io
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import Run, run, spread
from sortcycle import read_result
from sortcycle.locations import ROOT

RELEASE = "758afa4"
ITS_SCENARIOS = {"run": ["published", "reconstructed", "paper", "data", "shocks", "joint", "distorted"]}


def files_of(folder: Path) -> set[Path]:
    """Less the working files."""
    names = (path.relative_to(folder) for path in (folder / "results").rglob("*") if path.is_file())
    return {name for name in names if not {"logs", "series", "shards", "history", ".receipts"} & set(name.parts)}


def differing(old: Path, new: Path) -> Iterator[str]:
    for name in sorted(name for name in files_of(old) if name.suffix == ".parquet"):
        then, now = read_result(old / name), read_result(new / name)
        if columns := [column for column in then if column not in now or not then[column].equals(now[column])]:
            yield f"{name}: {', '.join(columns)}"


def main(scratch: Path, repeats: int) -> None:
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(release := scratch / "release", filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", release / "src", ROOT / "src"], check=True)
    old, new = list[Run](), list[Run]()
    for i in range(repeats):
        old.append(run(scratch / f"old{i}", {}, source=release))
        new.append(run(scratch / f"new{i}", ITS_SCENARIOS))
    if missing := files_of(scratch / "old0") - files_of(scratch / "new0"):
        sys.exit(f"The release makes files that this code does not: {sorted(missing)}")
    print("Columns that differ:", *differing(scratch / "old0", scratch / "new0"), sep="\n  ")
    for name, runs in (("Release 1.1", old), ("This code", new)):
        work = spread([sum(job["cpu_seconds"] for job in each.jobs) for each in runs])
        print(f"{name}: {spread([each.seconds for each in runs])} s; {len(runs[0].jobs)} jobs, {work} processor s")
    print(f"Ratio: {spread([now.seconds / then.seconds for now, then in zip(new, old, strict=True)], '.2f')}")
    print(f"Nothing to do: {spread([run(scratch / 'new0', ITS_SCENARIOS).seconds for _ in range(3)])} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), int(sys.argv[1]) if len(sys.argv) > 1 else 3)
