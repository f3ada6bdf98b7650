"""What the likelihood takes from the settings, and what it refuses."""

from math import ceil

from sortcycle.config.countries import country_name
from sortcycle.config.priors import Prior, in_words, reach
from sortcycle.config.schema import Settings
from sortcycle.config.sources import country_of, source_of
from sortcycle.errors import ConfigError
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS, RANGES

OBSERVED = ["labor_share", "tfp"]
MOVED_BY = ["z", "sigma_1"]  # the model, and its rival
STANDARD_FILTER = ("hp", 100)  # of the tables that describe the cycle afterwards
PARTICLES_PER_SHARD = 10_000  # about ten seconds of work
MOST_DRAWS = 1_000_000
METHOD = "estimation.method: likelihood"


def prior_of(s: Settings, name: str) -> Prior:
    return s.priors.get(name) or ("uniform", *s.estimation.bounds[name])


def measured_targets(s: Settings) -> list[str]:
    """Those that describe the cross-section. The likelihood has no use for any other."""
    means = {name: s.moments[name].of[0] for name in s.targets if s.moments[name].statistic == "mean"}
    return [name for name, of in means.items() if of not in OBSERVED and s.variable(of).formula]


def sampling_shards(s: Settings) -> int:
    runs, wanted = len(MOVED_BY) * s.estimation.runs, s.estimation.shards
    return min(runs, ceil(runs * s.estimation.particles / PARTICLES_PER_SHARD) if wanted == "auto" else int(wanted))


def check_priors(s: Settings) -> None:
    for name, prior in s.priors.items():
        low, high = reach(prior)
        if low < RANGES[name].low or high > RANGES[name].high:
            raise ConfigError(
                f"priors.{name} ({in_words(prior)}) reaches from {low:g} to {high:g}, but {name} must lie in "
                f"{RANGES[name]}. Choose a prior within that range."
            )


def refuse_capital_wedge(slope: float) -> None:
    if slope:
        raise ConfigError(
            f"{METHOD} has no capital wedge, since the labor share and TFP cannot tell one from A. "
            "Fix parameters.z_k_l at 0, or use estimation.method: smm."
        )


def check_likelihood(s: Settings) -> None:
    if not s.by_likelihood:
        return
    detrend = s.data.detrend
    if (detrend.method, detrend.smoothing) != STANDARD_FILTER:
        raise ConfigError(
            f"data.detrend asks for a filter, but {METHOD} takes the series unfiltered, with the trend of TFP as the "
            "random walk in A. Leave data.detrend at its default in this scenario, or use estimation.method: smm."
        )
    if sorted(s.shocks.active) != ["A", "z"] or s.shocks.z_process != "continuous":
        raise ConfigError(
            f"{METHOD} reads one continuous shock from each of its two series. "
            "Set shocks.active: [z, A] and shocks.z_process: continuous."
        )
    refuse_capital_wedge("z_k_l" in s.estimation.free or s.parameters["z_k_l"])
    if (draws := s.estimation.runs * s.estimation.particles) > MOST_DRAWS:
        raise ConfigError(
            f"estimation.runs times estimation.particles is {draws:,}, and the limit is {MOST_DRAWS:,}. Lower either."
        )
    for name in HOUSEHOLD_PARAMETERS:
        if name in s.estimation.free:
            raise ConfigError(f"estimation.free: {name} affects neither the labor share nor TFP. Remove it.")
    for name in ("sigma_z", "sigma_A"):
        if s.estimation.free and name not in s.estimation.free and not s.parameters[name]:
            raise ConfigError(f"parameters.{name} is 0, but {METHOD} needs both shocks to move. Raise it, or free it.")
    for series in OBSERVED:
        if not source_of(s.data, series):
            raise ConfigError(
                f"{METHOD} needs a series of {series}, and none is bundled for "
                f"{country_name(country_of(s.data, series))}. Set data.series.{series}.file, or leave this scenario "
                "out of `run`."
            )
