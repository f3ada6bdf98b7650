"""Errors meant for users. Each message names the file or key, the cause and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class SortcycleError(ValueError):
    """Bad input, or a problem with no answer."""


class ConfigError(SortcycleError):
    """A setting is unknown, out of range or at odds with another."""


class DataError(SortcycleError):
    """A series cannot be fetched, read or used."""


class NoEquilibriumError(SortcycleError):
    """The parameters violate a condition for an equilibrium to exist."""


class EstimationError(SortcycleError):
    """The search or the inference has no result to report."""


class FunctionError(SortcycleError):
    """A function of the user's own cannot be found, raises, or returns what it should not."""


def require(condition: object, message: str) -> None:
    """Of the settings."""
    if not condition:
        raise ConfigError(message)


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence offering the nearest valid spelling, or else the valid choices."""
    options = list(choices)
    if nearest := get_close_matches(str(word), options, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(options[:25])}{', ...' if len(options) > 25 else '.'}"
