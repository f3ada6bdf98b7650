"""The names of tables and their files. Light enough for Snakemake to load on every call."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from sortcycle.config.variables import SERIES

DETAIL_HEADING = "DETAIL, BY SCENARIO"  # in summary.txt. The lines above it end a run in the terminal.

COMPARED = ("observations", "targets", "parameters", "fit")  # what history keeps
ESTIMATED = ("starts", "standard_errors", "intervals", "posterior_summary")
REPLICATED = (*COMPARED, "replication")
REVISION_FILES = (
    *("summary.txt", "revision.parquet", "revision.csv", "revision.tex", "revision_tabular.tex"),
    *("revision.pdf", "revision.png"),
)

TABLES = {
    "table1": "Fixed parameters",
    "table2": "Calibration and model fit",
    "estimates": "Estimates and their uncertainty",
    "untargeted": "Untargeted moments",
    "business_cycle": "The business cycle in the model and the data",
    "welfare": "What recessions cost, and whom",
    "states": "Boom and recession",
    "cross_section": "The cross-section of firms",
    "signs": "Which dispersion moves which way",
    "variance_shares": "Shares of the variance of TFP",
}
RUN_TABLES = {
    "replication": "The paper's numbers beside ours",
    "scenarios": "Estimates and fit of every scenario",
    "evidence": "Dispersion and GDP",
}
IN_THE_PAPER = {
    "wage_inequality": "Figure 1",
    "lambda_determination": "Figure 2",
    "lambda_shift": "Figure 3",
    "irf": "Figure 4",
    "table1": "Table 1",
    "table2": "Table 2",
}


# The tables and figures that hold a series' values year by year, or from which they can be worked out. All others,
# the evidence and the posterior among them, hold only statistics. None stands for every series.
YEARLY_VALUES: dict[str, tuple[str, ...] | None] = {
    **dict.fromkeys(("observations", "detrended", "sample", "revision", "dating")),
    **dict.fromkeys(("wage_cycle", "wage_inequality"), ("wage_inequality", "gdp", "recessions")),
    "decomposition": ("labor_share", "tfp", "gdp", "wage_inequality", "tfpr_dispersion", "recessions"),
}


def holds(name: str, among: Iterable[str] = SERIES) -> frozenset[str]:
    """Of these series, those whose values are in the table or figure of this name, such as "dating"."""
    held = YEARLY_VALUES.get(name.removesuffix("_tabular"), ())
    return frozenset(series for series in among if held is None or series in held)


class Caption(NamedTuple):
    title: str
    text: str


def read_captions(paths: Iterable[Path]) -> dict[str, Caption]:
    """From files whose first line is a title in bold."""
    parts = {path.stem: path.read_text(encoding="utf-8").partition("\n") for path in paths}
    return {name: Caption(title.strip("*."), " ".join(text.split())) for name, (title, _, text) in parts.items()}
