"""The facts about firms that the paper cites in its section 2, and whether an equilibrium has them."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

CITED_ELASTICITIES = (0.22, 0.74)  # across countries, as the paper quotes Bento and Restuccia (2017)

ByPhase = Mapping[str, Mapping[str, float]]  # of each statistic, its value in a "boom" and in a "recession"


class Fact(NamedTuple):
    statistic: str
    claim: str
    measure: str  # what the model offers on it
    values: dict[str, float]  # by phase
    fails_in: list[str]  # phases

    @property
    def disagreement(self) -> str:
        shown = {phase: f"{value:.3g}" if np.isfinite(value) else "infinite" for phase, value in self.values.items()}
        found = " and ".join(f"{value} in a {phase}" for phase, value in shown.items())
        return f"The paper cites evidence that {self.claim[0].lower()}{self.claim[1:]}. Here {self.measure} is {found}."


def cited_facts(statistics: ByPhase) -> Iterator[Fact]:
    """From the values of `cross_section.firm_statistics`. A fact on which the model is silent is left out."""
    low, high = CITED_ELASTICITIES
    steeper = max(("labor", "capital"), key=lambda factor: max(statistics[f"{factor}_wedge_elasticity"].values()))
    tests: dict[str, tuple[str, str, Callable[[float], bool]]] = {
        f"{steeper}_wedge_elasticity": (
            f"Distortions rise with productivity, at an elasticity of {low} to {high}",
            f"the elasticity of the {steeper} wedge to TFPQ",
            lambda value: low <= value <= high,
        ),
        "labor_share_revenue_slope": (
            "Larger firms have lower labor shares",
            "the slope of a firm's log labor share on its log revenue",
            lambda value: value < 0,
        ),
        "labor_pareto_index": (
            "Firm size has a Pareto tail",
            "the Pareto index of employment",
            np.isfinite,
        ),
    }
    for name, (claim, measure, holds) in tests.items():
        if values := {phase: value for phase, value in statistics[name].items() if not np.isnan(value)}:
            yield Fact(name, claim, measure, values, [phase for phase, value in values.items() if not holds(value)])
    top = dict(statistics["labor_top10_types"])
    if len(top) == 2:
        claim, measure = "Better firms lose workers in a recession", "the employment share of the best tenth of firms"
        yield Fact("labor_top10_types", claim, measure, top, list(top) if top["recession"] >= top["boom"] else [])
