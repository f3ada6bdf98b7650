"""How closely a panel of the default size adds up to the economy, with weights and without.

    python benchmarks/panel_accuracy.py [SEEDS]

Each seed has its own path of recessions and its own firms, at the printed parameters.
"""

import sys

import numpy as np
import pandas as pd

from sortcycle import Model


def top_share(firms: pd.DataFrame) -> float:
    ranked = firms.sort_values("revenue", ascending=False)
    count, revenue = ranked["weight"].cumsum(), (ranked["weight"] * ranked["revenue"]).cumsum()
    return float(np.interp(0.1, count / count.max(), revenue / revenue.max()))


def errors(seed: int, weighted: bool) -> pd.DataFrame:
    """By period."""
    result = Model("published", {"seed": seed, "simulation.periods": 200, "panel.weighted": weighted}).estimate()
    panel = result.panel[["period", "weight", "revenue", "employment"]]
    totals = panel[["revenue", "employment"]].mul(panel["weight"], axis=0).groupby(panel["period"]).sum()
    means = np.log(totals.div(panel.groupby("period")["weight"].sum(), axis=0))
    truth = result.simulation.set_index("period").loc[means.index]
    return pd.DataFrame(
        {
            "seed": seed,
            "recession": truth["recession"],
            "revenue": means["revenue"] - np.log(truth["output"]),
            "employment": means["employment"],
            "top_share": panel.groupby("period")[["weight", "revenue"]].apply(top_share) - truth["revenue_top10"],
            "onset": means["revenue"].diff().where(truth["recession"].astype(int).diff() == 1),
        }
    )


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if sys.argv[1:] else 200
    for weighted in (True, False):
        found = pd.concat(errors(seed, weighted) for seed in range(seeds))
        onsets, close = found["onset"].dropna(), found["top_share"].abs() < 0.01
        print(f"\npanel.weighted: {weighted}, {seeds} seeds")
        print(f"Revenue falls in {(onsets < 0).mean():.1%} of {len(onsets)} onsets of a recession", end=", ")
        print(f"by {-onsets.mean():.3f} in logs, give or take {onsets.std():.3f}.")
        print(f"The top share is within 0.01 in {close.mean():.2%} of periods", end=", ")
        print(f"and in every period in {close.groupby(found['seed']).all().mean():.1%} of seeds.")
        squares = found[["revenue", "employment", "top_share"]] ** 2
        print("Root mean squared errors (totals in logs):", squares.mean() ** 0.5, sep="\n")
        print(squares.groupby(found["recession"]).mean() ** 0.5)
