"""The settings that the exact likelihood refuses."""

from sortcycle.config.countries import country_name
from sortcycle.config.schema import Settings
from sortcycle.config.sources import country_of, source_of
from sortcycle.errors import ConfigError
from sortcycle.methods.posterior.settings import check_draws, refuse_filter
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS

METHOD = "estimation.method: likelihood"


def refuse_capital_wedge(slope: float) -> None:
    if slope:
        raise ConfigError(
            f"{METHOD} has no capital wedge, since the labor share and TFP cannot tell one from A. "
            "Fix parameters.z_k_l at 0, or use estimation.method: state_space or smm."
        )


def check(s: Settings) -> None:
    refuse_filter(s)
    if sorted(s.shocks.active) != ["A", "z"] or s.shocks.z_process != "continuous":
        raise ConfigError(
            f"{METHOD} reads one continuous shock from each of its two series. "
            "Set shocks.active: [z, A] and shocks.z_process: continuous."
        )
    if set(s.estimation.observe) != set(s.method.observed(s)):
        raise ConfigError(
            f"{METHOD} takes the labor share and TFP, and no other series. Set estimation.observe: [labor_share, tfp], "
            "or use estimation.method: state_space."
        )
    refuse_capital_wedge("z_k_l" in s.estimation.free or s.parameters["z_k_l"])
    check_draws(s)
    for name in HOUSEHOLD_PARAMETERS:
        if name in s.estimation.free:
            raise ConfigError(f"estimation.free: {name} affects neither the labor share nor TFP. Remove it.")
    for name in ("sigma_z", "sigma_A"):
        if s.estimation.free and name not in s.estimation.free and not s.parameters[name]:
            raise ConfigError(f"parameters.{name} is 0, but {METHOD} needs both shocks to move. Raise it, or free it.")
    for series in s.method.series(s):
        if not source_of(s.data, series):
            raise ConfigError(
                f"{METHOD} needs a series of {series}, and none is bundled for "
                f"{country_name(country_of(s.data, series))}. Set data.series.{series}.file, or leave this scenario "
                "out of `run`."
            )
