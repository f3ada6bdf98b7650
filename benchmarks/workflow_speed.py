"""Wall time and memory of whole runs, each from an empty folder, against the project's aims."""

import itertools
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any

from measure import Run, run

REPEATS = 3
ONE = {"run": ["data"]}
LARGE = {"estimation.starts": 10_000, "inference.bootstrap.draws": 1000}
LONG = ONE | {"estimation.starts": 400_000, "inference.bootstrap.draws": 4000}
SCALED = {"estimation.starts": 40_000, "simulation.periods": 100_000, "inference.bootstrap.draws": 1000}


def typical(runs: Sequence[Run]) -> float:
    return median(each.seconds for each in runs)


def show(name: str, value: float, aim: float, at_least: bool = False) -> None:
    met = value >= aim if at_least else value <= aim
    print(f"{name:<66}{value:>9.2f}   aim {'≥' if at_least else '≤'} {aim:<6g}{'met' if met else 'MISSED'}", flush=True)


def main(scratch: Path) -> None:
    folders = (scratch / str(i) for i in itertools.count())

    def cold(changes: dict[str, Any], cores: int = 2, processors: int = 2) -> Run:
        return run(next(folders), changes, cores=cores, processors=processors)

    # Runs that are compared take turns, since a machine's speed drifts.
    default, crowded = zip(*((cold({}), cold({}, cores=32)) for _ in range(REPEATS)), strict=True)
    show("Default run, five scenarios: seconds", typical(default), 90)
    show("  largest job, MB", default[0].job_mb, 1000)
    show("Nothing to do: seconds", typical([run(scratch / "0", {}) for _ in range(REPEATS)]), 3)
    show("Scenarios published, paper and data: seconds", cold({"run": ["published", "paper", "data"]}).seconds, 60)
    show("--cores 32 on two processors: time over that of --cores 2", typical(crowded) / typical(default), 1.3)
    show("  all processes together, MB", max(one.total_mb for one in crowded), 4000)
    show("10,000 starts and 1,000 draws, scenario data: seconds", cold(ONE | LARGE).seconds, 120)
    show("  all five scenarios: seconds", cold(LARGE).seconds, 120)
    one, two = zip(*((cold(LONG, cores=1, processors=1), cold(LONG)) for _ in range(REPEATS)), strict=True)
    show("400,000 starts and 4,000 draws: time on one core over two", typical(one) / typical(two), 1.7, at_least=True)
    print("  seconds in each run:", [[round(each.seconds) for each in runs] for runs in (default, crowded, one, two)])
    for key, size in SCALED.items():
        base, tenfold = cold(ONE | {key: size}), cold(ONE | {key: 10 * size})
        show(f"{key} from {size:,} to {10 * size:,}: time ratio", tenfold.seconds / base.seconds, 10)
        show(f"  largest job, MB (the larger run took {tenfold.seconds:.0f} s)", tenfold.job_mb, 1000)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
