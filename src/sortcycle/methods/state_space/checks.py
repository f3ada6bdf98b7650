"""The settings that the state-space likelihood refuses."""

from itertools import combinations

from sortcycle.config.catalogue import datasets_serving
from sortcycle.config.countries import country_name
from sortcycle.config.schema import Settings
from sortcycle.config.sources import country_of
from sortcycle.config.variables import VARIABLES
from sortcycle.errors import ConfigError, require, suggest
from sortcycle.estimation.state_space.structure import LAWS, OBSERVABLE, movers_of
from sortcycle.methods.posterior.settings import check_draws, refuse_filter
from sortcycle.methods.state_space.settings import observed
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS
from sortcycle.prose import listed

METHOD = "estimation.method: state_space"


def _check_series(s: Settings) -> None:
    for name in s.estimation.observe:
        require(
            name in OBSERVABLE,
            f"estimation.observe: '{name}' is not a series that {METHOD} can take. {suggest(name, OBSERVABLE)}",
        )
        key = VARIABLES[name].series
        for dataset in datasets_serving(key):
            require(
                name in observed(s) or country_of(s.data, key) not in dataset.countries,
                f"estimation.observe has {name}, but no series of it is bundled. Set data.series.{key}.dataset: "
                f"{dataset.name}, or give data.series.{key}.file.",
            )
    require(
        observed(s),
        f"None of the series in estimation.observe is bundled for {country_name(s.data.country)}. Give each a file "
        "under data.series, or choose others.",
    )


def _moves(s: Settings, size: str) -> bool:
    """Whether the standard deviation of this name can be above zero."""
    return size in s.usable_parameters and (size in s.estimation.free or s.parameters[size] > 0)


def _movers(s: Settings, series: str) -> set[str]:
    shocks = movers_of(series, s.measures_of([]).output == "income")
    return {shock for shock in shocks if _moves(s, LAWS[shock].innovation)}


def _check_shocks(s: Settings) -> None:
    """The likelihood is zero if the model ties the series together exactly, since no data obey such a tie."""
    for name in observed(s):
        if not _movers(s, name) and not (name == "tfp" and _moves(s, "sigma_A")):
            could = [*movers_of(name, s.measures_of([]).output == "income"), *(["A"] if name == "tfp" else [])]
            raise ConfigError(
                f"No shock moves {name}, so the model has nothing to say about it. Add {listed(could, 'or')} to "
                f"shocks.active, with innovations above 0, or take {name} out of estimation.observe."
            )
    exact = [name for name in observed(s) if not any(_moves(s, size) for size in OBSERVABLE[name][1:])]
    for group in (group for count in range(2, len(exact) + 1) for group in combinations(exact, count)):
        if len(shocks := {shock for name in group for shock in _movers(s, name)}) < len(group):
            remedies = ["add A to shocks.active, with sigma_A above 0"] if "tfp" in group else []
            remedies += [f"raise parameters.{own.noise}" for name in group if (own := OBSERVABLE[name]).noise]
            raise ConfigError(
                f"{listed(group)} have no noise or random trend of their own, and only {len(shocks)} shock(s) move "
                f"these {len(group)} series ({listed(sorted(shocks))}), so no data can fit them all. Take one out of "
                f"estimation.observe, or {listed(remedies, 'or')}."
            )


def check(s: Settings) -> None:
    refuse_filter(s)
    require(
        s.shocks.z_process == "continuous",
        f"{METHOD} needs shocks that move by degrees. Set shocks.z_process: continuous.",
    )
    require(
        "lambda_theta" not in s.shocks.active,
        f"{METHOD} needs shocks that move by degrees, and lambda_theta switches between two states. Take it out of "
        "shocks.active, or use estimation.method: smm.",
    )
    check_draws(s)
    for name in HOUSEHOLD_PARAMETERS:
        require(name not in s.estimation.free, f"estimation.free: {name} affects no observed series. Remove it.")
    _check_series(s)
    _check_shocks(s)
