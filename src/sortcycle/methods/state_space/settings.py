"""What the state-space likelihood makes of the settings, so that one scenario serves any series, shocks and country."""

from sortcycle.config.schema import Settings
from sortcycle.config.sources import source_of
from sortcycle.config.variables import VARIABLES
from sortcycle.estimation.state_space.structure import OBSERVABLE
from sortcycle.model.parameters import GROUPS


def observed(s: Settings) -> list[str]:
    """Those of estimation.observe that the country has."""
    return [name for name in s.estimation.observe if name in OBSERVABLE and source_of(s.data, VARIABLES[name].series)]


def _with_bundled_series(s: Settings) -> Settings:
    """A data set that does not cover the country gives way to the bundled series."""
    series = {
        name: spec if source_of(s.data, name) else spec.model_copy(update={"dataset": None})
        for name, spec in s.data.series.items()
    }
    return s.model_copy(update={"data": s.data.model_copy(update={"series": series})})


def settled(s: Settings) -> Settings:
    """The parameters of a shock that does not move, or of a series that is not observed, are not estimated."""
    s = _with_bundled_series(s)
    series = observed(s)
    shocks = [name for name in s.shocks.active if name != "A" or "tfp" in series]
    free = [
        name
        for name in s.estimation.free
        if GROUPS[name].shock in ("", *shocks) and GROUPS[name].series in ("", *series)
    ]
    return s.model_copy(update={"estimation": s.estimation.model_copy(update={"free": free})})
