"""The estimation problem that a scenario's settings and targets pose."""

from collections.abc import Iterable, Mapping

from sortcycle.config.schema import Settings
from sortcycle.data.targets import target_terms
from sortcycle.data.terms import Terms
from sortcycle.estimation.inference.sampling import Covariance, data_covariance
from sortcycle.estimation.moments.function import MomentFunction, ShockPath
from sortcycle.estimation.moments.sample_moments import SamplePaths
from sortcycle.estimation.moments.short_paths import Years
from sortcycle.estimation.search.criterion import Criterion, weighting_root
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS, Parameters
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.shocks import shocks_of


def fixed_parameters(s: Settings, household: bool) -> dict[str, float]:
    """Those that matter under the active shocks and are not estimated."""
    left_out = {*s.estimation.free, *(() if household else HOUSEHOLD_PARAMETERS)}
    return {name: s.parameters[name] for name in s.parameters_in_use if name not in left_out}


def target_windows(s: Settings, names: Iterable[str]) -> dict[str, tuple[int, int]]:
    """The years that a target's series share, or would if it were computed and not quoted."""
    windows = {}
    for name in names:
        series = [s.variable(variable).series for variable in s.moments[name].of]
        firsts, lasts = zip(*((each and s.data.series[each].window) or s.data.window for each in series), strict=True)
        windows[name] = max(firsts), min(lasts)
    return windows


def moment_function(r: Scenario) -> MomentFunction:
    s = r.settings
    fixed = Parameters(**fixed_parameters(s, household=s.targets_capital))
    simulated = s.estimation.moments == "simulated"
    arguments = (
        s.definitions(s.targets),
        fixed,
        {name: s.estimation.bounds[name] for name in s.estimation.free},
        shocks_of(s, fixed),
        s.measures_of(s.variables_behind(s.targets)),
        s.model_filter,
        ShockPath(s.simulation.periods, s.simulation.burn_in, s.seed) if simulated else None,
    )
    if s.targets_capital:
        from sortcycle.estimation.moments.capital import CapitalMoments  # with the household, which the rest do without

        return CapitalMoments(*arguments, rebate_wedges=s.household.rebate_wedges)
    samples = SamplePaths(Years(target_windows(s, s.targets)), s.seed) if s.estimation.moments == "sample" else None
    return MomentFunction(*arguments, samples=samples)


def data_terms(r: Scenario) -> Mapping[str, Terms]:
    """Each year's part in each computed target."""
    s = r.settings
    return target_terms(s.definitions(s.computed_targets), r["sample"], s.data.detrend) if s.computed_targets else {}


def target_covariance(r: Scenario) -> Covariance:
    s, terms = r.settings, r.shared(data_terms)
    return data_covariance(terms, s.quoted_errors, list(s.targets), s.inference.bandwidth, s.inference.small_sample)


def criterion(r: Scenario) -> Criterion:
    s = r.settings
    targets = r["targets"].set_index("moment")["value"][list(s.targets)].astype(float)
    root = weighting_root(s.estimation.weights, targets, lambda: r.shared(target_covariance).matrix)
    return Criterion(r.shared(moment_function), targets.to_numpy(), root, s.estimation.max_iterations)
