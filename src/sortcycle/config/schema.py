"""The type and range of every setting. The defaults live in config.yaml alone."""

from collections.abc import Iterable
from math import prod
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from sortcycle.config.countries import country_code
from sortcycle.config.file_options import FileOptions
from sortcycle.config.types import (
    Day,
    Integer,
    Names,
    Number,
    Positive,
    Section,
    Shards,
    Window,
    Years,
    ascending,
    between,
)
from sortcycle.config.variables import NEEDS_CAPITAL, SERIES, VARIABLES, Definition, Measures
from sortcycle.errors import suggest
from sortcycle.model.parameters import CAPITAL_WEDGE_PARAMETERS, TRANSITION_PARAMETERS, parameters_in_use


class Series(FileOptions):
    fred_id: Annotated[str, Field(pattern=r"^[A-Za-z0-9_]{1,50}$")] | None = None
    file: Annotated[str, Field(min_length=1)] | None = None
    dataset: str | None = None
    window: Window | None = None
    label: str | None = None
    origin: str | None = None
    rights: str | None = None
    restricted: bool | None = None  # the file must stay out of a deposit


class Mirror(Section):
    url: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = None


class Fred(Section):
    url: Annotated[str, Field(pattern=r"^https?://[^\s?#{}]+$")]
    vintage: Day | None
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
    country: Annotated[str, BeforeValidator(country_code)]
    source: Literal["bundled", "fred"]
    fred: Fred
    datasets: dict[str, Mirror]
    window: Window
    detrend: Detrend
    series: Annotated[dict[str, Series], AfterValidator(lambda own: dict.fromkeys(SERIES, Series()) | own)]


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
    z_process: Literal["two_state", "continuous"]
    points: dict[str, Annotated[Integer, between(3, 51)]]

    @property
    def states(self) -> int:
        points = self.points if self.z_process == "continuous" else self.points | {"z": 2}
        return prod(points.get(name, 2) for name in self.active)


class Household(Section):
    rebate_wedges: bool


class Simulation(Section):
    periods: Annotated[Integer, between(50, 1_000_000)]
    burn_in: Annotated[Integer, Field(ge=0)]


class Irf(Section):
    horizon: Annotated[Integer, between(1, 200)]
    start: Literal["ergodic", "boom"]


class Estimation(Section):
    method: Literal["smm", "likelihood"]
    free: Names
    moments: Literal["simulated", "ergodic", "sample"]
    model_filter: Literal["same", "none"]
    wage_measure: Literal["variance", "std"]
    output_measure: Literal["output", "income"]
    weights: Literal["identity", "relative", "diagonal", "optimal"]
    starts: Annotated[Integer, between(1, 1_000_000)]
    shards: Shards
    max_iterations: Annotated[Integer, between(1, 10_000)]
    bounds: dict[str, Annotated[tuple[Number, Number], AfterValidator(ascending)]]

    @property
    def frees_transitions(self) -> bool:
        return any(name in TRANSITION_PARAMETERS for name in self.free)


class Bootstrap(Section):
    method: Literal["block", "model"]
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


class Dating(Section):
    observe: Annotated[Names, Field(min_length=1)]


class Quoted(Section):
    value: Number
    std_error: Annotated[Number, Field(ge=0)] = 0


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
        dict[str, Number | Literal["data"] | Quoted | None],
        AfterValidator(lambda targets: {name: v for name, v in targets.items() if v is not None}),
    ]
    untargeted: Names
    simulation: Simulation
    irf: Irf
    estimation: Estimation
    priors: dict[str, dict[str, Any]]
    inference: Inference
    dating: Dating
    panel: Panel

    @property
    def by_likelihood(self) -> bool:
        return self.estimation.method == "likelihood"

    @property
    def has_capital_wedge(self) -> bool:
        return any(name in self.estimation.free or self.parameters[name] for name in CAPITAL_WEDGE_PARAMETERS)

    @property
    def usable_parameters(self) -> list[str]:
        """Those that matter under these shocks."""
        shocks = self.shocks
        return parameters_in_use(shocks.active, shocks.z_process, random_walk=self.by_likelihood, capital_wedge=True)

    @property
    def parameters_in_use(self) -> list[str]:
        """The rows of the table `parameters`: the usable ones, less a capital wedge that is left at zero."""
        idle = () if self.has_capital_wedge else CAPITAL_WEDGE_PARAMETERS
        return [name for name in self.usable_parameters if name not in idle]

    @property
    def computed_targets(self) -> list[str]:
        return [name for name, value in self.targets.items() if value == "data"]

    @property
    def quoted_targets(self) -> list[str]:
        return [name for name, value in self.targets.items() if value != "data"]

    @property
    def quoted_values(self) -> dict[str, float]:
        quoted = {name: v for name, v in self.targets.items() if isinstance(v, Quoted | float)}
        return {name: v.value if isinstance(v, Quoted) else v for name, v in quoted.items()}

    @property
    def quoted_errors(self) -> dict[str, float]:
        """The standard errors of the quoted targets that have one."""
        return {name: v.std_error for name, v in self.targets.items() if isinstance(v, Quoted) and v.std_error}

    @property
    def exact_targets(self) -> list[str]:
        """The quoted targets with no standard error, on which all errors are conditional."""
        return [name for name in self.quoted_targets if name not in self.quoted_errors]

    @property
    def targets_capital(self) -> bool:
        return any(NEEDS_CAPITAL.intersection(self.moments[name].of) for name in self.targets)

    @property
    def has_bootstrap(self) -> bool:
        uncertain = len(self.exact_targets) < len(self.targets)
        return bool(self.estimation.free and uncertain and self.inference.bootstrap.draws)

    @property
    def model_filter(self) -> Detrend | None:
        return self.data.detrend if self.estimation.model_filter == "same" else None

    @property
    def measures(self) -> Measures:
        """With the wedges rebated, income is output."""
        on_income = self.estimation.output_measure == "income" and not self.household.rebate_wedges
        return Measures(self.estimation.wage_measure, "income" if on_income else "output")

    def definitions(self, names: Iterable[str]) -> dict[str, Definition]:
        return {name: Definition((m := self.moments[name]).statistic, m.of, m.shift) for name in names}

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
