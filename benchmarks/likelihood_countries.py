"""z's share in every country, through the library on one processor. A folder, if named, gets the table and figure."""

import sys
import time
from pathlib import Path

from sortcycle.config.layers import defaults
from sortcycle.config.load import Config
from sortcycle.reporting.figures.style import save, styled
from sortcycle.reporting.figures.sweep import sweep_figure
from sortcycle.reporting.tables.sweep import shares_by_country, sweep_table
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.sweep import estimate_point, gather_points
from sortcycle.store import write_result


def main() -> None:
    start = time.process_time()
    points = Config(defaults() | {"sweep": {"scenario": None, "grid": {"data.country": "all"}}}).sweep_points()
    sweep = gather_points([at for at, _ in points], [estimate_point(Scenario("sweep", s)) for _, s in points])
    print(f"{len(points)} countries in {time.process_time() - start:.0f} processor-seconds")
    for folder in map(Path, sys.argv[1:]):
        write_result(folder / "sweep.parquet", sweep, {})
        with styled():
            save(sweep_figure(sweep), [folder / "sweep.png"])
    found = shares_by_country(sweep).query("status != 'failed'")
    print(sweep_table(sweep), found[["estimate", "upper"]].describe(), sep="\n")


if __name__ == "__main__":
    main()
