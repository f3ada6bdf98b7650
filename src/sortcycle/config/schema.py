"""The type and range of every setting. The defaults live in config.yaml alone."""

from datetime import date
from math import prod
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from sortcycle.config.file_options import FileOptions
from sortcycle.config.types import Integer, Names, Number, Positive, Section, Shards, Window, Years, ascending, between
from sortcycle.config.variables import VARIABLES
from sortcycle.errors import suggest
from sortcycle.model.parameters import TRANSITION_PARAMETERS


class Series(FileOptions):
    fred_id: Annotated[str, Field(pattern=r"^[A-Za-z0-9_]{1,50}$")] | None = None
    file: Annotated[str, Field(min_length=1)] | None = None
    window: Window | None = None
    label: str | None = None


class Fred(Section):
    url: Annotated[str, Field(pattern=r"^https?://[^\s?#{}]+$")]
    vintage: date | None
    timeout: Annotated[Positive, Field(le=3600)]
    retries: Annotated[Integer, between(0, 10)]


class Detrend(Section):
    method: Annotated[
        Literal["hp", "linear", "first_difference", "hamilton"],
        BeforeValidator(lambda name: "first_difference" if name in ("difference", "diff") else name),
    ]
    smoothing: Annotated[Positive, Field(le=1e7)]
    horizon: Annotated[Integer, between(1, 10)]
    lags: Annotated[Integer, between(1, 8)]

    @property
    def parts(self) -> int:
        """How many copies of a series the filter works on."""
        return self.lags + 1 if self.method == "hamilton" else 1


class Data(Section):
    source: Literal["bundled", "fred"]
    fred: Fred
    window: Window
    detrend: Detrend
    series: dict[str, Series]


class Moment(Section):
    statistic: Literal["mean", "std", "autocorrelation", "correlation"]
    of: Annotated[list[str], BeforeValidator(lambda names: [names] if isinstance(names, str) else names)]
    lag: Annotated[Integer, between(0, 10)] | None = None
    label: str | None = None

    @model_validator(mode="after")
    def _check(self) -> "Moment":
        if len(self.of) != (count := 2 if self.statistic == "correlation" else 1):
            raise ValueError(f"`of` must list {count} variable(s) for a {self.statistic}")
        for name in self.of:
            if name not in VARIABLES:
                raise ValueError(f"'{name}' is not a variable. {suggest(name, VARIABLES)}")
        if self.lag is not None and self.statistic in ("mean", "std"):
            raise ValueError("only correlations take a `lag`")
        return self

    @property
    def shift(self) -> int:
        """Years by which the last variable lags the first."""
        return self.lag if self.lag is not None else int(self.statistic == "autocorrelation")


class ShockSettings(Section):
    active: Annotated[Names, Field(min_length=1)]
    points: dict[str, Annotated[Integer, between(3, 51)]]

    @property
    def states(self) -> int:
        return prod(self.points.get(name, 2) for name in self.active)


class Household(Section):
    rebate_wedges: bool


class Simulation(Section):
    periods: Annotated[Integer, between(50, 1_000_000)]
    burn_in: Annotated[Integer, Field(ge=0)]


class Irf(Section):
    horizon: Annotated[Integer, between(1, 200)]
    start: Literal["ergodic", "boom"]


class Estimation(Section):
    free: Names
    moments: Literal["simulated", "ergodic"]
    model_filter: Literal["same", "none"]
    wage_measure: Literal["variance", "std"]
    weights: Literal["identity", "relative", "diagonal", "optimal"]
    starts: Annotated[Integer, between(1, 1_000_000)]
    shards: Shards
    max_iterations: Annotated[Integer, between(1, 10_000)]
    bounds: dict[str, Annotated[tuple[Number, Number], AfterValidator(ascending)]]

    @property
    def frees_transitions(self) -> bool:
        return any(name in TRANSITION_PARAMETERS for name in self.free)


class Bootstrap(Section):
    draws: Annotated[Integer, between(0, 50_000)]
    block_length: Years
    starts: Annotated[Integer, between(1, 1000)]
    shards: Shards


class Inference(Section):
    level: Annotated[Number, Field(gt=0, lt=1)]
    bandwidth: Years
    small_sample: bool
    j_test: bool | Literal["auto"]
    bootstrap: Bootstrap


class Panel(Section):
    firms: Annotated[Integer, between(1, 10_000_000)]
    periods: Annotated[Integer, between(1, 10_000)]


class Settings(Section):
    """Everything that defines one scenario."""

    seed: Annotated[Integer, between(0, 2**63 - 1)]
    label: str | None
    parameters: dict[str, Number]
    shocks: ShockSettings
    household: Household
    data: Data
    moments: dict[str, Moment]
    targets: Annotated[
        dict[str, Number | Literal["data"] | None],
        AfterValidator(lambda targets: {name: v for name, v in targets.items() if v is not None}),
    ]
    untargeted: Names
    simulation: Simulation
    irf: Irf
    estimation: Estimation
    inference: Inference
    panel: Panel

    @property
    def computed_targets(self) -> list[str]:
        return [name for name, value in self.targets.items() if value == "data"]

    @property
    def quoted_targets(self) -> list[str]:
        return [name for name, value in self.targets.items() if value != "data"]

    @property
    def has_bootstrap(self) -> bool:
        return bool(self.estimation.free and self.computed_targets and self.inference.bootstrap.draws)

    def moment_label(self, name: str) -> str:
        return self.moments[name].label or name


class Sweep(Section):
    scenario: str
    grid: dict[str, Annotated[list[Any], Field(min_length=1)]]


class Selection(Section):
    """The keys that span scenarios."""

    run: Annotated[Names, Field(min_length=1)]
    sweep: Sweep
    scenarios: dict[str, dict[str, Any] | None]
