"""A prior as it is written: a family and two numbers."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator

from sortcycle.config.types import Number
from sortcycle.errors import suggest

Family = Literal["uniform", "log_uniform", "normal", "gamma", "beta"]
BETWEEN_ENDS = ("uniform", "log_uniform")  # the others are given by their mean and standard deviation
Prior = tuple[Family, float, float]


def _with_family(written: Any) -> Any:
    if not isinstance(written, list | tuple) or len(written) != 3:
        raise ValueError("it must be a family and two numbers, such as [uniform, 0, 1] or [normal, 0.5, 0.1]")
    if written[0] not in get_args(Family):
        raise ValueError(f"'{written[0]}' is not a family of priors. {suggest(written[0], get_args(Family))}")
    return written


def _proper(prior: Prior) -> Prior:
    family, a, b = prior
    if family in BETWEEN_ENDS and a >= b:
        raise ValueError("the numbers are the lowest and the highest value, so the first must be below the second")
    if family not in BETWEEN_ENDS and b <= 0:
        raise ValueError("the numbers are the mean and the standard deviation, so the second must be positive")
    if family in ("log_uniform", "gamma") and a <= 0:
        raise ValueError(f"a {family} prior holds positive values alone, so its first number must be above 0")
    if family == "beta" and b * b >= a * (1 - a):
        raise ValueError("a beta prior needs a mean between 0 and 1, and a variance below mean * (1 - mean)")
    return prior


WrittenPrior = Annotated[tuple[Family, Number, Number], BeforeValidator(_with_family), AfterValidator(_proper)]


def reach(prior: Prior) -> tuple[float, float]:
    """The values that a prior allows. A normal one is taken to end three standard deviations from its mean."""
    family, a, b = prior
    return {"normal": (a - 3 * b, a + 3 * b), "gamma": (0, float("inf")), "beta": (0, 1)}.get(family, (a, b))


def in_words(prior: Prior) -> str:
    family, a, b = prior
    if family in BETWEEN_ENDS:
        return f"{family.replace('_', '-')}, {a:g} to {b:g}"
    return f"{family}, mean {a:g}, std {b:g}"
