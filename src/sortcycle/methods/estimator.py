"""What every method does for a scenario."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import pandas as pd

from sortcycle.arrays import Array
from sortcycle.errors import SortcycleError
from sortcycle.notes import Note
from sortcycle.steps.scenario import Scenario, Tables


class Estimator(ABC):
    derived: tuple[str, ...] = ()  # what it estimates beside the parameters
    sweep_columns: tuple[str, ...] = ()  # what it adds to the table of a sweep

    def __init__(self, r: Scenario) -> None:
        self.r, self.s = r, r.settings

    @abstractmethod
    def select(self) -> Tables:
        """`starts`, whose selected row is the point at which the economy is solved, and the `fit` there."""

    @abstractmethod
    def moments(self, around: Mapping[str, float], given: Mapping[str, float]) -> Array:
        """Each target's value at the `given` parameters and the rest as in `around`; NaN with no equilibrium."""

    @abstractmethod
    def draws(self) -> pd.DataFrame:
        """The draws of the free parameters at which the economy is solved for intervals, a row each."""

    @abstractmethod
    def notes_on_few_draws(self, solved: int) -> list[Note]:
        """Why there are no intervals, if that is so when this many of the draws could be solved."""

    @abstractmethod
    def sweep_point(self) -> tuple[pd.DataFrame, list[Note]]:
        """The estimates with their intervals and their `message`, with no more work than that, and their caveats."""

    def objective(self, moments: Array) -> float:
        raise SortcycleError(
            f"This model is estimated by {self.s.method.basis}, and has no objective. Use log_likelihood."
        )

    def log_likelihood(self, parameters: Mapping[str, float]) -> float:
        """Of the observed series alone. Parameters that are not given keep their configured values."""
        raise SortcycleError(
            f"The scenario {self.r.name} is estimated by {self.s.method.basis}, and has no likelihood. Start from "
            'Model("likelihood"), or use objective.'
        )


def estimator(r: Scenario) -> Estimator:
    """For `r.shared`."""
    return r.settings.method.estimator(r)
