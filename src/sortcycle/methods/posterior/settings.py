"""What a posterior takes from the settings."""

from sortcycle.config.priors import Prior
from sortcycle.config.schema import Settings
from sortcycle.errors import ConfigError

MOST_DRAWS = 1_000_000
STANDARD_FILTER = ("hp", 100)  # of the tables that describe the cycle afterwards


def prior_of(s: Settings, name: str) -> Prior:
    return s.priors.get(name) or ("uniform", *s.estimation.bounds[name])


def measured_targets(s: Settings) -> list[str]:
    """Those that describe the cross-section. A likelihood has no use for any other."""
    means = {name: s.moments[name].of[0] for name in s.targets if s.moments[name].statistic == "mean"}
    return [name for name, of in means.items() if of not in ("labor_share", "tfp") and s.variable(of).formula]


def refuse_filter(s: Settings) -> None:
    if (s.data.detrend.method, s.data.detrend.smoothing) != STANDARD_FILTER:
        raise ConfigError(
            f"data.detrend asks for a filter, but estimation.method: {s.estimation.method} takes the series "
            "unfiltered, with the trend of TFP as the random walk in A. Leave data.detrend at its default in this "
            "scenario, or use estimation.method: smm."
        )


def check_draws(s: Settings) -> None:
    if (draws := s.estimation.runs * s.estimation.particles) > MOST_DRAWS:
        raise ConfigError(
            f"estimation.runs times estimation.particles is {draws:,}, and the limit is {MOST_DRAWS:,}. Lower either."
        )
