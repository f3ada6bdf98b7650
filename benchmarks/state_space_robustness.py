"""Attempts to overturn the wedges' small share of the two dispersions. `dispersion_full` downloads two files."""

import sys
from typing import Any

from sortcycle import Model
from sortcycle.config.load import one_scenario

FREE = one_scenario("dispersion_full", None).estimation.free
OWN = [name for name in FREE if name.startswith(("step_", "noise_"))]
SHOWN = (("wage_inequality", "wedges"), ("tfpr_dispersion", "wedges"), ("tfp", "z"), ("tfp", "z_k"))
GRAVE = ["not_converged", "poor_linearisation", "failed_fit"]


def without(kind: str) -> dict[str, Any]:
    zero = dict.fromkeys((name for name in OWN if name.startswith(kind)), 0)
    return {"parameters": zero, "estimation.free": [name for name in FREE if name not in zero]}


CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "The years to 2019": {"data.window": [1978, 2019]},
    "Flat priors": {f"priors.{name}": ["uniform", 0, 0.1] for name in (*OWN, "sigma_z", "sigma_l")}
    | {f"priors.{name}": ["uniform", 0.04, 1] for name in ("z_bar", "z_k_l")},
    "Wider swings of the wedges": {
        "priors.z_bar": ["log_uniform", 0.005, 1],
        "priors.sigma_z": ["log_uniform", 0.005, 1],
    }
    | {"priors.z_k_l": ["log_uniform", 0.005, 1], "priors.sigma_z_k": ["log_uniform", 0.005, 1]},
    "No noise": without("noise_"),
    "Straight trends": without("step_"),
    "No shock to sigma_1": {"shocks.active": ["z", "z_k", "A"]},
    "gamma and xi estimated": {"estimation.free": [*FREE, "gamma", "xi"]},
    "Only 0.3 of the wage variance is skill": {"targets.wage_inequality": 0.3},
    "No target for TFPR": {"targets.tfpr_dispersion": None},
    "The labor share is not observed": {"estimation.observe": ["tfp", "wage_inequality", "tfpr_dispersion"]},
}


def report(scenario: str, name: str) -> None:
    result = Model(scenario, {"estimation.runs": 2} | CHANGES[name]).estimate()
    shares = result.shock_shares.set_index(["series", "shock"]).loc[list(SHOWN)]
    cells = [
        f"{row.share:.1%} [{row.lower:.1%}, {row.upper:.1%}]{' prior' if row.prior_driven else ''}"
        for row in shares.itertuples()
    ]
    doubts = [code for code in result.notes["code"] if code in GRAVE]
    print(scenario, name, *cells, f"{result.posterior.attrs['log_evidence']:.1f}", *doubts, sep=" | ", flush=True)


if __name__ == "__main__":
    print("Scenario | Change", *(f"{shock} in {series}" for series, shock in SHOWN), "Log evidence", sep=" | ")
    for scenario in sys.argv[1:] or ("dispersion", "dispersion_full"):
        for name in CHANGES:
            report(scenario, name)
