"""Names and numbers as readers see them."""

from collections.abc import Iterable
from math import inf, isinf, isnan
from numbers import Integral, Real
from typing import Any

from sortcycle.config.variables import Measures


def outcomes(measures: Measures) -> dict[str, str]:
    """Labels by column of `states`, with the user's own variables."""
    variables = {column: measures.variables[name] for column, name in measures.columns.items()}
    return {
        "lambda_t": "Rate of job types",
        "base_wage": "Base wage, w(0)",
        "income_share": "Household income over output",
    } | {column: f"Log {v.label}" if v.kind == "level" else v.label for column, v in variables.items()}


OUTCOMES = outcomes(Measures())
DIRECTIONS = {-1: "falls", 0: "unchanged", 1: "rises"}
ABSENT = "–"


class Figures(str):
    """Numbers that are already written out, and still line up as numbers."""


def is_numeric(values: Iterable[Any]) -> bool:
    return all(value is None or isinstance(value, Real | Figures) for value in values)


def number(value: Any) -> str:
    """Four decimals like the paper's, or three significant digits where those would say too little."""
    if isinstance(value, Integral):
        return f"{value:,}"
    if value is None or isnan(value):
        return ABSENT
    if isinf(value):
        return "unbounded"
    size = abs(value)
    if size == 0 or (size >= 100 and size < 1e9 and value == round(value)):
        return f"{value + 0:,.0f}"
    return f"{value:.4f}" if 0.01 <= size < 1e5 else f"{value:#.3g}"


def interval(lower: float, upper: float) -> Figures:
    """An end that a search left a hair's breadth from zero is shown as zero."""
    ends = (0.0 if abs(end) < 1e-5 * (upper - lower) < inf else end for end in (lower, upper))
    return Figures(ABSENT if isnan(lower) else f"[{', '.join(map(cell, ends))}]")


def cell(value: Any) -> str:
    return number(value).replace("-", "−") if value is None or isinstance(value, Real) else str(value)
