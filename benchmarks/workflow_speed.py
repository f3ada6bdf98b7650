"""How whole runs scale with their sizes and their cores, each from an empty folder."""

import itertools
import tempfile
from pathlib import Path
from typing import Any

from measure import Run, run

ONE = {"run": ["data"]}
LONG = ONE | {"estimation.starts": 200_000, "inference.bootstrap.draws": 2000}
SIZES = {"estimation.starts": 400_000, "simulation.periods": 1_000_000, "inference.bootstrap.draws": 10_000}


def main(scratch: Path) -> None:
    folders = (scratch / str(i) for i in itertools.count())

    def cold(name: str, changes: dict[str, Any], cores: int = 2, processors: int = 2) -> Run:
        done = run(next(folders), changes, cores=cores, processors=processors)
        print(f"{name}: {done.seconds:.0f} s; largest process {done.job_mb} MB, all {done.total_mb:.0f} MB", flush=True)
        return done

    cold("The default run with --cores 32", {}, cores=32)
    cold("The scenario data", ONE)
    for key, size in SIZES.items():
        cold(f"  with {key} = {size:,}", ONE | {key: size})
    cold("200,000 starts and 2,000 draws, one core", LONG, cores=1, processors=1)
    cold("  two cores", LONG)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
