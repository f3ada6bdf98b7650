"""The settings that each step uses, as dotted keys. A step reruns when one of its own changes."""

from collections.abc import Iterable

from sortcycle.config.schema import Settings
from sortcycle.config.sources import available_series, series_behind
from sortcycle.errors import ConfigError
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS, parameters_in_use

SAMPLING = ("data.detrend", "inference.bandwidth", "inference.small_sample")


def _definitions(moments: Iterable[str]) -> list[str]:
    return [f"moments.{name}.{key}" for name in moments for key in ("statistic", "of", "lag")]


def _windows(series: Iterable[str]) -> list[str]:
    return ["data.window", "estimation.wage_measure", *(f"data.series.{name}.window" for name in series)]


def _model_filter(s: Settings) -> list[str]:
    return ["estimation.model_filter", *(["data.detrend"] if s.estimation.model_filter == "same" else [])]


def targets(s: Settings) -> list[str]:
    computed = s.computed_targets
    from_series = ["data.detrend", *_windows(series_behind(s, computed)), *_definitions(computed)]
    return ["targets", *(from_series if computed else [])]


def detrending(s: Settings) -> list[str]:
    return ["data.detrend", *_windows(available_series(s.data))]


def _fixed_parameters(s: Settings, but: Iterable[str] = ()) -> list[str]:
    ignored = {*s.estimation.free, *but}
    return [f"parameters.{name}" for name in parameters_in_use(s.shocks.active) if name not in ignored]


def _moments(s: Settings) -> list[str]:
    return [
        *("seed", "shocks", "targets", "estimation.free", "estimation.moments", "estimation.wage_measure"),
        *_fixed_parameters(s, but=HOUSEHOLD_PARAMETERS),
        *(f"estimation.bounds.{name}" for name in s.estimation.free),
        *(["simulation"] if s.estimation.moments == "simulated" else []),
        *_model_filter(s),
        *_definitions(s.targets),
    ]


def _require(condition: object, result: str, need: str) -> None:
    if not condition:
        raise ConfigError(f"a file that was asked for needs {result}, which a scenario has only if {need}.")


def starts(s: Settings) -> list[str]:
    return [*_moments(s), "estimation.starts"]


def search(s: Settings) -> list[str]:
    from_data = s.estimation.weights in ("diagonal", "optimal")
    weighting = ["estimation.weights", *(SAMPLING if from_data else [])]
    return [*_moments(s), *weighting, *(["estimation.max_iterations"] if s.estimation.free else [])]


def parameters(s: Settings) -> list[str]:
    return ["shocks.active", "estimation.free", *_fixed_parameters(s)]


def inference(s: Settings) -> list[str]:
    _require(s.estimation.free, "an estimation", "estimation.free is not empty")
    return [*search(s), *SAMPLING, "inference.level", "inference.j_test"]


def bootstrap(s: Settings) -> list[str]:
    own = (f"inference.bootstrap.{key}" for key in ("draws", "block_length", "starts"))
    return [*search(s), *SAMPLING, *own]


def intervals(s: Settings) -> list[str]:
    _require(s.has_bootstrap, "a bootstrap", "a parameter is free, a target is `data` and there are draws")
    return [*_moments(s), "inference.level"]


def responses(s: Settings) -> list[str]:
    return ["shocks", "household", "irf", "estimation.free"]


def simulation(s: Settings) -> list[str]:
    return ["shocks", "household", "irf", "seed", "simulation.periods"]


def untargeted(s: Settings) -> list[str]:
    own = ["untargeted", "targets", "shocks", "household", "simulation", "data.detrend", "estimation.wage_measure"]
    return [*own, *_model_filter(s), *_definitions(s.untargeted)]


def panel(s: Settings) -> list[str]:
    return ["panel", "seed", "simulation", "parameters.rho_theta"]


def sweep_point(s: Settings) -> list[str]:
    return [*targets(s), *starts(s), *inference(s)]


def figures(s: Settings) -> list[str]:
    labels = (f"data.series.{name}.label" for name in s.data.series)
    return ["moments", "shocks", "irf", "estimation.free", *labels]


def everything(s: Settings) -> list[str]:
    return list(Settings.model_fields)
