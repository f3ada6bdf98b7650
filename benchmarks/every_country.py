"""Estimate the scenario `data` for every bundled country, and check that none gets a confident wrong answer.

Each must give a good fit, a failure that says so first, or a refusal that names its cause. The first value that a
failure advises is tried, and must fit. Every interval must lie inside the bounds. The exit status is 1 otherwise.

Usage: python benchmarks/every_country.py [ISO CODE ...]      (about 2 processor-minutes for all)
"""

import re
import sys
import time
from typing import Any

import pandas as pd

from sortcycle import Model
from sortcycle.config.layers import defaults
from sortcycle.errors import DataError
from sortcycle.locations import ROOT

SIZES = {"estimation.starts": 32, "inference.bootstrap": {"draws": 40, "starts": 1}}
BOUNDS = defaults()["estimation"]["bounds"]


def inside_bounds(table: pd.DataFrame) -> bool:
    rows = table.dropna(subset="lower").query("parameter in @BOUNDS").itertuples()
    return all(BOUNDS[row.parameter][0] <= row.lower <= row.upper <= BOUNDS[row.parameter][1] for row in rows)


def outcome(country: str) -> dict[str, Any]:
    changes = SIZES | {"data.country": country}
    try:
        result = Model("data", changes).estimate()
    except DataError as error:
        return {"outcome": "refused: the series miss the window", "sound": "do not cover the window" in str(error)}
    fit, errors = result.fit.set_index("moment"), result.standard_errors
    row = {"labor_share": fit["data"]["labor_share"], "miss": fit.eval("model - data")["labor_share"]}
    sound = inside_bounds(errors) and inside_bounds(result.intervals)
    if not fit.attrs["missed"]:
        return row | {"outcome": "good fit" + (", on a bound" if fit.attrs["on_bound"] else ""), "sound": sound}
    sound &= result.warnings[0].startswith("The fit failed") and errors["std_error"].isna().all()
    if not (advice := re.search(r"The fixed parameter (\w+) = (\S+)", result.warnings[0])):
        return row | {"outcome": "failed, and no one parameter mends it", "sound": sound}
    mended = Model("data", changes | {f"parameters.{advice[1]}": float(advice[2])}).estimate()
    sound &= not mended.fit.attrs["missed"]
    return row | {"outcome": f"failed, and {advice[1]} mends it", "value": float(advice[2]), "sound": sound}


def main(countries: list[str]) -> int:
    countries = countries or pd.read_csv(ROOT / "data" / "pwt110.csv")["countrycode"].unique().tolist()
    table = pd.DataFrame([outcome(country) for country in countries], countries)
    print(table.sort_values(["outcome", "labor_share"]).round(3).to_string(na_rep=""))
    print(f"\n{table['outcome'].value_counts().to_string()}")
    print(f"Unsound: {', '.join(table.index[~table['sound']]) or 'none'}. {time.process_time():.0f} processor-seconds.")
    return int(not table["sound"].all())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
