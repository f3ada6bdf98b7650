"""The facts about firms that the paper cites in its section 2, and whether an equilibrium has them."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

CITED_ELASTICITIES = (0.22, 0.74)  # across countries, as the paper quotes Bento and Restuccia (2017)

ByPhase = Mapping[str, Mapping[str, float]]  # of each statistic, its value in a "boom" and in a "recession"


class Fact(NamedTuple):
    statistic: str
    values: dict[str, float]  # by phase
    fails_in: list[str]  # phases
    figures: tuple[float, ...] = ()  # that the paper cites


def cited_facts(statistics: ByPhase) -> Iterator[Fact]:
    """From the values of `cross_section.firm_statistics`. A fact on which the model is silent is left out."""
    low, high = CITED_ELASTICITIES
    steeper = max(("labor", "capital"), key=lambda factor: max(statistics[f"{factor}_wedge_elasticity"].values()))
    tests: dict[str, tuple[Callable[[float], bool], tuple[float, ...]]] = {
        f"{steeper}_wedge_elasticity": (lambda value: low <= value <= high, CITED_ELASTICITIES),
        "labor_share_revenue_slope": (lambda value: value < 0, ()),
        "labor_pareto_index": (np.isfinite, ()),
    }
    for name, (holds, figures) in tests.items():
        if values := {phase: value for phase, value in statistics[name].items() if not np.isnan(value)}:
            yield Fact(name, values, [phase for phase, value in values.items() if not holds(value)], figures)
    top = dict(statistics["labor_top10_types"])
    if len(top) == 2:
        yield Fact("labor_top10_types", top, list(top) if top["recession"] >= top["boom"] else [])
