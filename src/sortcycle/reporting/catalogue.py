"""Which results, figures and tables a scenario has. Light enough for Snakemake to load on every call."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from sortcycle.config.schema import Settings

SCENARIO_RESULTS = (
    *("observations", "detrended", "wage_cycle", "targets", "starts", "parameters", "fit", "states"),
    *("accuracy", "irf", "signs", "untargeted", "variance_shares"),
)
ESTIMATION_RESULTS = ("identification", "profiles", "sensitivity", "standard_errors", "j_test")
BOOTSTRAP_RESULTS = ("bootstrap", "intervals", "irf_bands")
REPORTED = (*SCENARIO_RESULTS, *ESTIMATION_RESULTS, *BOOTSTRAP_RESULTS)
COMPARED = ("observations", "targets", "parameters", "fit")
REPLICATED = ("targets", "parameters", "fit", "states", "irf")

SCENARIO_FIGURES = ("wage_inequality", "lambda_determination", "lambda_shift", "irf", "fit", "distributions")
SHOCK_FIGURES = ("shocks",)
ESTIMATION_FIGURES = ("objective", "profiles", "sensitivity")
BOOTSTRAP_FIGURES = ("bootstrap",)

TABLES = {
    "table1": "Fixed parameters",
    "table2": "Calibration and model fit",
    "estimates": "Estimates and their uncertainty",
    "untargeted": "Untargeted moments",
    "states": "Boom and recession",
    "signs": "Which dispersion moves which way",
    "variance_shares": "Shares of the variance of TFP",
}
IN_THE_PAPER = {
    "wage_inequality": "Figure 1",
    "lambda_determination": "Figure 2",
    "lambda_shift": "Figure 3",
    "irf": "Figure 4",
    "table1": "Table 1",
    "table2": "Table 2",
}


def results(s: Settings) -> tuple[str, ...]:
    return SCENARIO_RESULTS + ESTIMATION_RESULTS * bool(s.estimation.free) + BOOTSTRAP_RESULTS * s.has_bootstrap


def figures(s: Settings) -> tuple[str, ...]:
    optional = SHOCK_FIGURES * (len(s.shocks.active) > 1) + ESTIMATION_FIGURES * bool(s.estimation.free)
    return SCENARIO_FIGURES + optional + BOOTSTRAP_FIGURES * s.has_bootstrap


class Caption(NamedTuple):
    title: str
    text: str


def read_captions(paths: Iterable[str]) -> dict[str, Caption]:
    """From files whose first line is a title in bold."""
    parts = {Path(path).stem: Path(path).read_text(encoding="utf-8").partition("\n") for path in paths}
    return {name: Caption(title.strip("*."), " ".join(text.split())) for name, (title, _, text) in parts.items()}
