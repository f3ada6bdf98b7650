"""Wall time and memory of whole runs, each from an empty folder, against the project's aims."""

import itertools
import tempfile
from pathlib import Path
from typing import Any

from measure import Run, run

ONE = {"run": ["data"]}
LARGE = {"estimation.starts": 10_000, "inference.bootstrap.draws": 1000}
LONG = ONE | {"estimation.starts": 400_000, "inference.bootstrap.draws": 4000}
SCALED = {"estimation.starts": 40_000, "simulation.periods": 100_000, "inference.bootstrap.draws": 1000}


def show(name: str, value: float, aim: float, at_least: bool = False) -> None:
    met = value >= aim if at_least else value <= aim
    print(f"{name:<66}{value:>9.2f}   aim {'≥' if at_least else '≤'} {aim:<6g}{'met' if met else 'MISSED'}", flush=True)


def main(scratch: Path) -> None:
    folders = (scratch / str(i) for i in itertools.count())

    def cold(changes: dict[str, Any], cores: int = 2, processors: int = 2) -> Run:
        return run(next(folders), changes, cores=cores, processors=processors)

    default = cold({})
    show("Default run, five scenarios: seconds", default.seconds, 90)
    show("  largest job, MB", default.job_mb, 1000)
    show("Nothing to do: seconds, median of 5", sorted(run(scratch / "0", {}).seconds for _ in range(5))[2], 3)
    show("Scenarios published, paper and data: seconds", cold({"run": ["published", "paper", "data"]}).seconds, 60)
    crowded = cold({}, cores=32)
    show("--cores 32 on two processors: time over that of --cores 2", crowded.seconds / default.seconds, 1.3)
    show("  all processes together, MB", crowded.total_mb, 4000)
    show("10,000 starts and 1,000 draws, scenario data: seconds", cold(ONE | LARGE).seconds, 120)
    show("  all five scenarios: seconds", cold(LARGE).seconds, 120)
    one, two = cold(LONG, cores=1, processors=1), cold(LONG)
    show(f"One core ({one.seconds:.0f} s) over two ({two.seconds:.0f} s)", one.seconds / two.seconds, 1.7, True)
    for key, size in SCALED.items():
        base, tenfold = cold(ONE | {key: size}), cold(ONE | {key: 10 * size})
        show(f"{key} from {size:,} to {10 * size:,}: time ratio", tenfold.seconds / base.seconds, 10)
        show(f"  largest job, MB (the larger run took {tenfold.seconds:.0f} s)", tenfold.job_mb, 1000)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
