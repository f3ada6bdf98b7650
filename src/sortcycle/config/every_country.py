"""What a sweep over countries stands for, above all `sweep.grid: {data.country: all}`."""

from typing import Any

from sortcycle.config.catalogue import catalogue
from sortcycle.config.schema import Settings, Sweep
from sortcycle.errors import ConfigError

COUNTRY = "data.country"


def _is_all(values: Any) -> bool:
    return values in ("all", ["all"])


def scenario_of(sweep: Sweep) -> str:
    """The countries are compared by likelihood, unless a scenario is named."""
    return sweep.scenario or ("likelihood" if _is_all(sweep.grid.get(COUNTRY)) else "data")


def grid_of(sweep: Sweep) -> dict[str, list[Any]]:
    """With every country of the bundled Penn World Table in place of `all`."""
    for key, values in sweep.grid.items():
        if isinstance(values, str) and key != COUNTRY:
            raise ConfigError(f"sweep.grid: {key} cannot be `all`, which serves {COUNTRY} alone. List its values.")
    countries = catalogue()["pwt110"].countries
    return {key: list(countries if key == COUNTRY and _is_all(each) else each) for key, each in sweep.grid.items()}


def changes_of(sweep: Sweep, s: Settings) -> dict[str, Any]:
    """What every point changes in the swept scenario, before its own values.

    At the US gamma, only a large z could explain a low labor share. Every country estimates it, so that they compare.
    """
    settled = "gamma" in s.estimation.free or "parameters.gamma" in sweep.grid
    if s.method.series(s) and s.estimation.free and COUNTRY in sweep.grid and not settled:
        return {"estimation": {"free": [*s.estimation.free, "gamma"]}}
    return {}
