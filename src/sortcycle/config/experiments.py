"""How an experiment is written, in config.yaml and in Python alike."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import AfterValidator, ConfigDict, model_validator

from sortcycle.config.types import Integer, Section, between
from sortcycle.errors import require, suggest
from sortcycle.model.parameters import GROUPS, NON_NEGATIVE, POSITIVE, RANGES, STATIC_PARAMETERS
from sortcycle.prose import listed

if TYPE_CHECKING:
    from sortcycle.config.schema import Settings

MOST_YEARS = 2_000
MOST_CELLS = 5_000_000  # of one experiment's values at its draws, which are thinned to fit
MOST_EXPERIMENTS, LONGEST_NAME = 20, 60  # in one scenario, whose figure shows them all
USUAL_YEARS, YEARS_AFTER = 40, 20  # shown unless `years` is given: in all, and at least after the last change

# What an experiment can move, with the range of each.
MOVABLE = {"z": NON_NEGATIVE, "z_k": NON_NEGATIVE, "A": POSITIVE} | {name: RANGES[name] for name in STATIC_PARAMETERS}
# The parameters whose names may stand for a value of each.
NAMED_VALUES = {"z": ("z_l", "z_h", "z_bar"), "z_k": ("z_k_l", "z_k_h"), "A": ()}
NAMED_VALUES |= {name: (name,) for name in STATIC_PARAMETERS}
PRESENT = "present"
OR_FORESIGHT = "or let the household foresee the path"


class Term(NamedTuple):
    """One year's value: `factor` times the parameter named `of`, or times the PRESENT value, or by itself."""

    factor: float
    of: str = ""


def _plain(given: Any) -> Any:
    """With lists for tuples, arrays and Series, and Python's own numbers."""
    if isinstance(given, Mapping):
        return {key: _plain(value) for key, value in given.items()}
    if isinstance(given, list | tuple | range) or getattr(given, "ndim", 0) > 0:
        if len(given[: MOST_YEARS + 1]) > MOST_YEARS:
            raise ValueError(f"a path goes on beyond year {MOST_YEARS - 1:,}, which is the limit. Shorten it")
        return [_plain(value) for value in (given.tolist() if hasattr(given, "tolist") else given)]
    return given.item() if hasattr(given, "item") else given


def _number(given: Any) -> float | None:
    """YAML reads 1e-3 as text."""
    try:
        return float(given) if isinstance(given, Real | str) and not isinstance(given, bool) else None
    except (ValueError, OverflowError):
        return None


def _term(name: str, year: int, given: Any) -> Term:
    if isinstance(given, str) and given in NAMED_VALUES[name]:
        return Term(1.0, given)
    if isinstance(given, dict) and list(given) == ["times"]:
        if (factor := _number(given["times"])) is None or not NON_NEGATIVE.contains(factor):
            raise ValueError(
                f"in year {year}, {name} is {given['times']!r} times its value. Give 0 or a positive number"
            )
        return Term(factor, PRESENT)
    if (number := _number(given)) is None:
        names = "".join(f", '{parameter}'" for parameter in NAMED_VALUES[name])
        raise ValueError(
            f"in year {year}, {name} = {given!r} is no value. Give a number{names} or a multiple such as "
            "{'times': 0.8}, or a list with one of these for each year"
        )
    if not MOVABLE[name].contains(number):
        raise ValueError(f"in year {year}, {name} = {number:g} is out of range. Give a value in {MOVABLE[name]}")
    return Term(number)


def _terms(name: str, given: Any) -> list[Term]:
    if name not in MOVABLE:
        remedy = suggest(name, [*MOVABLE, *ExperimentSettings.model_fields])
        if shock := next((shock for shock in ("z", "z_k") if name in NAMED_VALUES[shock]), None):
            remedy = f"Give a path for {shock} itself"
        elif name in RANGES:
            remedy = f"It plays no part in a year's equilibrium. Set it first, as in evaluate({name}=...)"
        raise ValueError(f"{name} is nothing that an experiment can move. {remedy}")
    if isinstance(given, dict) and list(given) == ["times"] and isinstance(given["times"], list):
        given = [{"times": factor} for factor in given["times"]]
    if given == []:
        raise ValueError(f"the path of {name} is empty. Give its value in year 0 at least")
    return [_term(name, year, value) for year, value in enumerate(given if isinstance(given, list) else [given])]


class ExperimentSettings(Section):
    """Its other keys are the paths, by the name of what they move. Each is one value, or a list of them by year."""

    model_config = ConfigDict(extra="allow")

    foresight: bool = True
    """With `true`, the default, the household learns the whole path in year 0. With `false`, the path is a history of
    the active shocks, and the household follows its usual rule."""
    years: Annotated[Integer, between(1, MOST_YEARS)] | None = None
    """How many years are shown. Left unset it is 40, or more for a long path. Welfare always counts every year."""
    growth: bool = False
    """With `true`, an A that is a random walk keeps its drift `growth_A`, and a path of A is relative to that trend.
    By default A is at rest, like every other shock."""

    @model_validator(mode="before")
    @classmethod
    def _as_plain_data(cls, given: Any) -> Any:
        return _plain(given) if isinstance(given, Mapping) else given

    @model_validator(mode="after")
    def _check(self) -> ExperimentSettings:
        if not self.paths:
            raise ValueError(f"it moves nothing. Give a path for any of {', '.join(MOVABLE)}")
        if self.growth and "alpha" in self.paths:
            raise ValueError("a change in alpha would change the trend of output itself. Leave out alpha or growth")
        return self

    @property
    def paths(self) -> dict[str, list[Term]]:
        """By year from 0. The last value of each lasts for ever."""
        return {name: _terms(name, given) for name, given in (self.model_extra or {}).items()}

    @property
    def years_shown(self) -> int:
        return self.years or max(USUAL_YEARS, YEARS_AFTER + max(map(len, self.paths.values())))


def _few_and_named(experiments: dict[str, ExperimentSettings]) -> dict[str, ExperimentSettings]:
    if len(experiments) > MOST_EXPERIMENTS:
        raise ValueError(f"a scenario may have {MOST_EXPERIMENTS} experiments. Run more of them in Python")
    if not all(name.strip() and name.isprintable() and len(name) <= LONGEST_NAME for name in experiments):
        raise ValueError(f"each experiment needs a name on one line, of up to {LONGEST_NAME} characters")
    return experiments


Experiments = Annotated[dict[str, ExperimentSettings], AfterValidator(_few_and_named)]


def names_in_use(name: str, z_process: str) -> list[str]:
    """Of NAMED_VALUES, those that play a part under this law of z."""
    return [each for each in NAMED_VALUES[name] if GROUPS[each].z_process in ("", z_process)]


def check_experiment(key: str, experiment: ExperimentSettings, s: Settings) -> None:
    """What can be refused before anything is estimated."""
    active, z_process = s.shocks.active, s.shocks.z_process
    require(
        not experiment.growth or (s.A_is_random_walk and "A" in active),
        f"{key}: it asks for growth, but A has no trend unless it is a random walk, as in the scenario likelihood. "
        "Leave out `growth`.",
    )
    expected = [*active, "z_k"] if "z" in active and z_process == "two_state" else active  # recessions move z_k too
    for name, terms in experiment.paths.items():
        require(
            experiment.foresight or name in expected,
            f"{key}: from year 0 on, the household has no rule for a change in {name}, which is not among the active "
            f"shocks ({listed(active)}). Move only those, {OR_FORESIGHT}.",
        )
        names = names_in_use(name, z_process)
        for year, term in enumerate(terms):
            require(
                term.of in ("", PRESENT, *names),
                f"{key}: in year {year}, {name} is {term.of}, which plays no part when shocks.z_process is "
                f"{z_process}. Give a number, a multiple or {listed(names, 'or')}.",
            )


def check_experiments(s: Settings) -> None:
    for name, experiment in s.experiments.items():
        check_experiment(f"experiments.{name}", experiment, s)
