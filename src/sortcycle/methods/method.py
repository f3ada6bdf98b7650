"""What a method of estimation declares. Code outside the methods asks these, and never which method it has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from sortcycle.config.variables import VARIABLES
from sortcycle.notes.codes import FAILED_FIT

if TYPE_CHECKING:
    from sortcycle.config.schema import Settings
    from sortcycle.config.sizing import Cost
    from sortcycle.methods.estimator import Estimator
    from sortcycle.steps.scenario import Scenario


class Method(ABC):
    """Reading the settings loads every declaration, so each imports the rest of its method only when it is called."""

    title: str  # opens the note of a table of estimates
    basis: str  # ends the words "estimated by"
    offers: tuple[str, ...]  # of the tables that not every method makes, those that this one does
    estimates: str  # the table that holds each estimate with its error and interval
    draws: str  # the table of draws of the parameters, from which the other results get their intervals
    error_heading: str  # of the errors, in a table for readers
    random_walk: bool  # whether it takes log A for a random walk, and not for an AR(1)
    has_objective: bool  # whether it minimises the gaps between the moments and their targets
    voided_by: tuple[str, ...] = (FAILED_FIT,)  # the caveats under which no conclusion may rest on its estimates

    @abstractmethod
    def check(self, s: Settings) -> None:
        """Raise a ConfigError if the method cannot run under these settings."""

    @abstractmethod
    def has_draws(self, s: Settings) -> bool:
        """Given that a parameter is free."""

    @abstractmethod
    def shards(self, s: Settings) -> int:
        """Among how many jobs its main work is shared."""

    @abstractmethod
    def cost(self, s: Settings) -> Cost:
        """Of one estimation in one job."""

    @abstractmethod
    def estimator(self, r: Scenario) -> Estimator:
        """The method at work on a scenario."""

    def settled(self, s: Settings) -> Settings:
        """The settings as it runs under them, given that their names are valid."""
        return s

    def observed(self, s: Settings) -> list[str]:
        """The variables that it reads year by year, beside those behind the targets."""
        return []

    def series(self, s: Settings) -> list[str]:
        """Their keys under data.series."""
        return [VARIABLES[name].series for name in self.observed(s)]

    def series_in_words(self, s: Settings) -> str:
        """The same, for the scenario's title."""
        return ""
