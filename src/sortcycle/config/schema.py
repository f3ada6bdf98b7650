"""The type, range and meaning of every setting. The defaults live in config.yaml alone.

The string under each field is its entry in the manual's reference of settings.
"""

from collections.abc import Iterable, Mapping
from math import prod
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from sortcycle.config.countries import country_code
from sortcycle.config.experiments import Experiments
from sortcycle.config.file_options import FileOptions, Values
from sortcycle.config.functions import OwnFunction
from sortcycle.config.moments import Moment, OwnVariable
from sortcycle.config.priors import WrittenPrior
from sortcycle.config.types import (
    Day,
    FilePath,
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
from sortcycle.config.variables import NEEDS_CAPITAL, SERIES, VARIABLES, Definition, Measures, Variable
from sortcycle.methods import METHODS, Method
from sortcycle.model.parameters import CAPITAL_WEDGE_PARAMETERS, TRANSITION_PARAMETERS, parameters_in_use


class Series(FileOptions):
    fred_id: Annotated[str, Field(pattern=r"^[A-Za-z0-9_]{1,50}$")] | None = None
    """The series' identifier at FRED, the data service of the St. Louis Fed. It is used under `data.source: fred`."""
    file: FilePath | None = None
    """A file of your own that holds the series: CSV, Excel, Stata or Parquet. It overrides the other sources."""
    values: Values | None = None
    """In Python, a pandas Series or DataFrame by year or date. It is checked as a file is, and overrides `file`."""
    dataset: str | None = None
    """The name of a known data set to take the series from, such as `gos2014` or `kmz2024`."""
    window: Window | None = None
    """The first and last year to use of this series, if they differ from `data.window`."""
    label: str | None = None
    """The series' name in tables and figures."""
    origin: str | None = None
    """Where your data came from. It is printed in the report and in a deposit."""
    rights: str | None = None
    """The terms under which your data may be used. They are printed beside the origin."""
    restricted: bool | None = None
    """Set to `true` if the file may not be passed on, so that a deposit leaves it out."""

    @model_validator(mode="before")
    @classmethod
    def _not_the_data_themselves(cls, given: Any) -> Any:
        if hasattr(given, "to_csv"):
            raise ValueError('pandas data go under `values`, as in {"values": series}')
        return given


class Mirror(Section):
    url: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = None
    """Another address for the data set, in place of the one in `data/catalogue.yaml`."""


class Fred(Section):
    url: Annotated[str, Field(pattern=r"^https?://[^\s?#{}]+$")]
    """The address of FRED's web service. Every scenario must use the same one."""
    vintage: Day | None
    """A day, written YYYY-MM-DD, to fetch the data as they stood then. Left unset, the latest data are fetched."""
    timeout: Annotated[Positive, Field(le=3600)]
    """The seconds to wait for an answer."""
    retries: Annotated[Integer, between(0, 10)]
    """How many more times to ask after a failure."""


class Detrend(Section):
    method: Annotated[
        Literal["hp", "linear", "first_difference", "hamilton"],
        BeforeValidator(lambda name: "first_difference" if name in ("difference", "diff") else name),
    ]
    """The filter that takes out the trend: Hodrick and Prescott's (`hp`), a straight line (`linear`), yearly changes
    (`first_difference`), or Hamilton's regression on earlier years (`hamilton`)."""
    smoothing: Annotated[Number, Field(ge=1e-6, le=1e7)]
    """How stiff the trend of the `hp` filter is. A larger value leaves more in the cycle."""
    horizon: Annotated[Integer, between(1, 10)]
    """How many years ahead the `hamilton` filter predicts."""
    lags: Annotated[Integer, between(1, 8)]
    """How many years of past values the `hamilton` filter predicts from."""

    @property
    def parts(self) -> int:
        """How many copies of a series the filter works on."""
        return self.lags + 1 if self.method == "hamilton" else 1


class Data(Section):
    country: Annotated[str, BeforeValidator(country_code)]
    """The country, by its name or ISO code. A series that it lacks is left out."""
    source: Literal["bundled", "fred"]
    """`bundled` uses the data that come with sortcycle. `fred` downloads each series that has a `fred_id`, with your
    key from the environment variable `FRED_API_KEY`."""
    fred: Fred
    """How FRED is reached."""
    datasets: dict[str, Mirror]
    """Data sets that are downloaded when a series names one."""
    window: Window
    """The first and last year of the data to use."""
    detrend: Detrend
    """How the trend is taken out of a series before its cycle is measured."""
    series: Annotated[dict[str, Series], AfterValidator(lambda own: dict.fromkeys(SERIES, Series()) | own)]
    """Where each series comes from, and how to read it. A variable of your own has a series under its own name."""


class ShockSettings(Section):
    active: Annotated[Names, Field(min_length=1)]
    """The shocks that move: any of `z`, `A`, `lambda_theta`, `sigma_1`, `sigma_2` and `z_k`. The others stay
    constant. `z_k` is the slope of the capital wedge, and cannot move beside a two-state `z`."""
    z_process: Literal["two_state", "continuous"]
    """With `two_state`, z switches between a boom and a recession, as in the paper. With `continuous`, log z is an
    AR(1) process around log `z_bar`."""
    points: dict[str, Annotated[Integer, between(3, 51)]]
    """The odd number of grid points that stand for each AR(1) shock. More are more accurate and slower."""

    @property
    def states(self) -> int:
        points = self.points if self.z_process == "continuous" else self.points | {"z": 2}
        return prod(points.get(name, 2) for name in self.active)


class Household(Section):
    rebate_wedges: bool
    """With `true`, what the wedges take is handed back to the household, which then receives all of output."""


class Simulation(Section):
    periods: Annotated[Integer, between(50, 1_000_000)]
    """The years of the long simulated path."""
    burn_in: Annotated[Integer, Field(ge=0)]
    """The first years of that path, which moments leave out so that its start does not matter."""


class Irf(Section):
    horizon: Annotated[Integer, between(1, 200)]
    """For how many years after a shock the responses are followed."""
    start: Literal["ergodic", "boom"]
    """Where the economy is when the shock hits: `ergodic` averages over its long-run distribution, and `boom` starts
    from a long boom."""


class Estimation(Section):
    method: Literal["smm", "likelihood", "state_space"]
    """`smm`, the simulated method of moments, brings the model's moments close to the targets. `likelihood` asks how
    probable the yearly labor share and TFP are, and gives a posterior. `state_space` does so for any series in
    `observe`, with a linear approximation to the model."""
    observe: Annotated[Names, Field(min_length=1)]
    """The series that `state_space` takes year by year: any of `labor_share`, `tfp`, `wage_inequality`,
    `tfpr_dispersion` and `revenue_top10`. One that the country lacks is left out."""
    free: Names
    """The parameters to estimate. With an empty list, the model is evaluated at `parameters` as they stand."""
    moments: Literal["simulated", "ergodic", "sample"]
    """How the model's moments are found. `simulated` uses one long path, `ergodic` is the exact limit of an endless
    path, and `sample` uses many paths as long as the data. Estimating a probability or a persistence by SMM needs one
    of the last two."""
    model_filter: Literal["same", "none"]
    """With `same`, the model's series are detrended as the data are. With `none`, they are left as they are."""
    wage_measure: Literal["variance", "std"]
    """Whether wage inequality is the `variance` or the `std` of log wages."""
    output_measure: Literal["output", "income"]
    """Whether the model's GDP, TFP and labor share are measured on `output`, or on the `income` that the household
    receives."""
    weights: Literal["identity", "relative", "diagonal", "optimal"]
    """How the gaps from the targets are weighed. `identity` treats them alike, `relative` divides each by its target,
    `diagonal` divides each by its standard error, and `optimal` also allows for their correlations. The last two need a
    standard error for every target."""
    starts: Annotated[Integer, between(1, 1_000_000)]
    """From how many points the search starts. More make it less likely to miss the best fit."""
    shards: Shards
    """Among how many jobs the work is shared. It never changes the result."""
    max_iterations: Annotated[Integer, between(1, 10_000)]
    """The most steps that a search takes from one start."""
    runs: Annotated[Integer, between(2, 500)]
    """How many independent runs sample the likelihood's posterior. Their agreement shows that it has converged."""
    particles: Annotated[Integer, between(50, 100_000)]
    """How many draws from the posterior each of those runs gives."""
    target_error: Positive
    """The standard deviation of the error with which the likelihood takes a target that has no `std_error`."""
    bounds: dict[str, Annotated[tuple[Number, Number], AfterValidator(ascending)]]
    """The lowest and highest value that the search may give each parameter."""

    @property
    def frees_transitions(self) -> bool:
        return any(name in TRANSITION_PARAMETERS for name in self.free)


class Bootstrap(Section):
    method: Literal["block", "model"]
    """`block` redraws blocks of years from the data. `model` draws paths of shocks from the model, and finds the
    parameters at which each would give the observed moments."""
    draws: Annotated[Integer, between(0, 50_000)]
    """How many times the parameters are estimated again. With 0 there is no bootstrap."""
    block_length: Years
    """The years in a block. `auto` uses `inference.bandwidth`."""
    starts: Annotated[Integer, between(1, 1000)]
    """The searches for each draw. The first starts from the estimate."""
    shards: Shards
    """Among how many jobs the draws are shared. It never changes the result."""


class Inference(Section):
    level: Annotated[Number, Field(gt=0, lt=1)]
    """The share of samples in which an interval should hold the true value."""
    bandwidth: Years
    """Across how many years the standard errors allow the data to be correlated (the Newey-West bandwidth). `auto` is
    1.3 times the square root of the number of years."""
    small_sample: bool
    """With `true`, errors are corrected for having few and persistent years. With `false` they are the textbook
    ones."""
    j_test: bool | Literal["auto"]
    """The J-test asks whether the targets are missed by more than chance. `auto` runs it where it is valid, `true`
    refuses settings under which it cannot be, and `false` never runs it."""
    bootstrap: Bootstrap
    """Intervals from estimating again on redrawn data. SMM computes them when a target is `data` or has a
    `std_error`."""


class Panel(Section):
    firms: Annotated[Integer, between(1, 10_000_000)]
    """The number of firms."""
    periods: Annotated[Integer, between(1, 10_000)]
    """The years for which they are followed."""
    weighted: bool
    """With `true`, large firms are oversampled and each firm has a `weight`, so that weighted totals are accurate. With
    `false`, the sample is a plain one."""


class Dating(Section):
    observe: Annotated[Names, Field(min_length=1)]
    """The variables from whose data recessions are dated."""


class Quoted(Section):
    value: Number
    """The number that the moment should match."""
    std_error: Annotated[Number, Field(ge=0)] = 0
    """Its standard error. With 0, the number is taken as exact, or by the likelihood with `estimation.target_error`."""


class Settings(Section):
    """Everything that defines one scenario."""

    seed: Annotated[Integer, between(0, 2**63 - 1)]
    """Fixes every random draw, so that a run can be repeated exactly."""
    label: str | None
    """Free text that describes a scenario in the report."""
    parameters: dict[str, Number]
    """The values of the model's parameters. One that is in `estimation.free` is estimated instead."""
    shocks: ShockSettings
    """Which shocks move the economy, and how."""
    household: Household
    """The household's budget."""
    data: Data
    """The observed series."""
    variables: dict[str, OwnVariable]
    """Variables of your own, by name. Each can be used wherever a built-in variable can."""
    moments: dict[str, Moment]
    """The moments that can be targeted or reported, by name. A moment is a statistic of one or more variables."""
    targets: Annotated[
        dict[str, Number | Literal["data"] | Quoted | None],
        AfterValidator(lambda targets: {name: v for name, v in targets.items() if v is not None}),
    ]
    """The moments that the estimation aims at. Give each a number, a `value` with its `std_error`, `data` to compute it
    from the series, or `null` to drop it."""
    untargeted: Names
    """The moments that are reported beside the data, wherever they are not targets."""
    simulation: Simulation
    """The long simulated path of the economy."""
    irf: Irf
    """The impulse responses, which trace what follows a shock."""
    estimation: Estimation
    """What is estimated, and how."""
    priors: dict[str, WrittenPrior]
    """What the likelihood assumes about each free parameter before it sees the data. Write `uniform` or
    `log_uniform` with the lowest and the highest value, or `normal`, `gamma` or `beta` with the mean and the standard
    deviation. A parameter that is not listed is uniform within `estimation.bounds`."""
    inference: Inference
    """How the uncertainty of the estimates is measured."""
    dating: Dating
    """How the model dates recessions."""
    panel: Panel
    """A simulated panel of firms, which is built only on request."""
    experiments: Experiments
    """What-if experiments at the estimates, by name. Beside the keys below, each has a path for every shock or
    parameter that it moves, as in `slump: {z: [0.1, 0.1, 0.1, 0]}`."""

    @model_validator(mode="before")
    @classmethod
    def _with_a_series_for_each_variable(cls, raw: Any) -> Any:
        """Input of the wrong shape is left for the fields to report."""
        try:
            series = {**raw["data"]["series"]}
            series |= {name: {} for name in {**raw["variables"]} if name not in (*series, *VARIABLES)}
            return {**raw, "data": {**raw["data"], "series": series}}
        except (KeyError, TypeError):
            return raw

    @property
    def method(self) -> Method:
        return METHODS[self.estimation.method]

    @property
    def A_is_random_walk(self) -> bool:
        """The law of log A, which is otherwise an AR(1)."""
        return self.method.random_walk

    @property
    def has_capital_wedge(self) -> bool:
        return any(name in self.estimation.free or self.parameters[name] for name in CAPITAL_WEDGE_PARAMETERS)

    @property
    def usable_parameters(self) -> list[str]:
        """Those that matter under these shocks."""
        shocks, observed = self.shocks, self.method.observed(self)
        return parameters_in_use(
            shocks.active, shocks.z_process, random_walk=self.A_is_random_walk, capital_wedge=True, observed=observed
        )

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
        return "bootstrap" in self.method.offers and bool(self.estimation.free) and self.method.has_draws(self)

    @property
    def model_filter(self) -> Detrend | None:
        return self.data.detrend if self.estimation.model_filter == "same" else None

    @property
    def measures(self) -> Measures:
        return self.measures_of(self.variables)

    def measures_of(self, variables: Iterable[str]) -> Measures:
        """With no variables of the user's own but these. With the wedges rebated, income is output."""
        on_income = self.estimation.output_measure == "income" and not self.household.rebate_wedges
        own = tuple((name, self.variable(name)) for name in dict.fromkeys(variables) if name not in VARIABLES)
        return Measures(self.estimation.wage_measure, "income" if on_income else "output", own)

    def variable(self, name: str) -> Variable:
        """Built in, or the user's own."""
        return VARIABLES.get(name) or self.variables[name].variable(name, self.A_is_random_walk)

    def variables_behind(self, moments: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(variable for name in moments for variable in self.moments[name].of))

    def functions(self, moments: Iterable[str] | None = None) -> Mapping[str, OwnFunction]:
        """The user's own, by the key of each: all of them, or those behind some moments."""
        names = list(self.moments if moments is None else moments)
        variables = (
            self.variables if moments is None else [v for v in self.variables_behind(names) if v not in VARIABLES]
        )
        found = {f"moments.{name}.statistic": self.moments[name].function for name in names} | {
            f"variables.{name}.{field}": getattr(self.variables[name], field)
            for name in variables
            for field in ("formula", "on_income")
        }
        return {key: function for key, function in found.items() if function}

    def code_files(self, moments: Iterable[str] | None = None) -> list[str]:
        """The files that hold those `functions`, as the settings write them. None of them is run."""
        return sorted({function.file for function in self.functions(moments).values() if function.file})

    def definitions(self, names: Iterable[str]) -> dict[str, Definition]:
        return {name: self.moments[name].definition(name) for name in names}

    def moment_label(self, name: str) -> str:
        return self.moments[name].label or name


class Sweep(Section):
    scenario: str | None
    """The scenario to estimate again at each point of the grid. Left unset it is `data`, or `likelihood` if the grid
    holds every country."""
    grid: dict[str, Annotated[list[Any], Field(min_length=1)] | Literal["all"]]
    """The values to try, by the dotted key of each setting. Every combination is estimated. `data.country` may be
    `all`, for every bundled country."""


class Selection(Section):
    """The keys that span scenarios."""

    run: Annotated[Names, Field(min_length=1)]
    """The scenarios to build."""
    sweep: Sweep
    """One scenario, estimated again under many settings. It is built only on request."""
    scenarios: dict[str, dict[str, Any] | None]
    """Named sets of changes to the other settings. A scenario may change anything but `run` and `sweep`."""
