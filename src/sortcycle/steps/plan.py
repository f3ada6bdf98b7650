"""The steps of a scenario, with what each reads and writes. Light enough for Snakemake to load on every call."""

from collections.abc import Callable
from dataclasses import dataclass

from sortcycle.config import sizing
from sortcycle.config.likelihood import OBSERVED, sampling_shards
from sortcycle.config.schema import Settings
from sortcycle.config.sources import available_series, series_behind


def _estimated(s: Settings) -> bool:
    """By moments."""
    return bool(s.estimation.free) and not s.by_likelihood


def _has_posterior(s: Settings) -> bool:
    return s.has_posterior


def _by_likelihood(s: Settings) -> bool:
    return s.by_likelihood


def _observed(s: Settings) -> list[str]:
    return OBSERVED if s.by_likelihood else []


def _bootstrapped(s: Settings) -> bool:
    return s.has_bootstrap


def _has_draws(s: Settings) -> bool:
    return s.has_bootstrap or (s.has_posterior and s.inference.bootstrap.draws > 0)


def _weighs_z(s: Settings) -> bool:
    """Whether z is estimated against another shock, with its level in a boom assumed."""
    free = s.estimation.free
    return "z_h" in free and "z_l" not in free and len(s.shocks.active) > 1 and not s.targets_capital


def _has_recessions(s: Settings) -> bool:
    return "z" in s.shocks.active


def _dated(s: Settings) -> bool:
    return _has_recessions(s) and s.shocks.z_process == "two_state"


@dataclass(frozen=True)
class Step:
    """The function `name` of sortcycle.steps.`module` takes a `Scenario` and returns its tables by name."""

    name: str
    module: str
    summary: str
    reads: tuple[str, ...] = ()  # of these, the ones that the scenario has
    writes: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    when: Callable[[Settings], bool] = lambda s: True
    series: Callable[[Settings], list[str]] = lambda s: []
    shards: Callable[[Settings], int] | None = None  # the function then takes (shard, shards) too


PROBLEM = ("targets", "sample")
DRAWS = ("bootstrap", "posterior")
STEPS = (
    Step(
        "detrend_series",
        "data",
        "Cut every series to its window and take out its trend.",
        writes=("observations", "detrended", "wage_cycle"),
        series=lambda s: available_series(s.data),
    ),
    Step(
        "build_targets",
        "data",
        "Compute or quote each target.",
        writes=PROBLEM,
        series=lambda s: series_behind(s, s.computed_targets),
    ),
    Step(
        "draw_starts",
        "search",
        "Draw Sobol points at which every state has an equilibrium.",
        writes=("points",),
        when=_estimated,
    ),
    Step(
        "search_starts",
        "search",
        "Run a local search from each of one shard's starts.",
        (*PROBLEM, "points"),
        ("searches",),
        when=_estimated,
        shards=sizing.search_shards,
    ),
    Step(
        "sample_posterior",
        "likelihood",
        "Make one shard's independent runs of the sampler, for the model and its rival.",
        ("targets",),
        ("runs",),
        when=_has_posterior,
        series=_observed,
        shards=sampling_shards,
    ),
    Step(
        "summarise_posterior",
        "likelihood",
        "Pool the runs, check that they agree, compare the models and profile the likelihood.",
        ("targets", "runs"),
        ("posterior", "posterior_summary", "model_comparison", "likelihood_profile"),
        when=_has_posterior,
        series=_observed,
    ),
    Step(
        "select_estimate",
        "search",
        "Take the best search of all shards, or the posterior's centre, if any parameter is free.",
        (*PROBLEM, "searches", "posterior"),
        ("starts", "fit"),
        series=_observed,
    ),
    Step("list_parameters", "search", "List the estimates with the fixed parameters.", ("starts",), ("parameters",)),
    Step(
        "infer_errors",
        "infer",
        "Compute identification, sensitivity, standard errors and the J-test.",
        (*PROBLEM, "starts"),
        ("identification", "sensitivity", "standard_errors", "moment_covariance", "j_test"),
        when=_estimated,
    ),
    Step(
        "profile_objective",
        "infer",
        "Hold each parameter at nearby values and re-estimate the rest.",
        (*PROBLEM, "starts"),
        ("profiles",),
        when=_estimated,
    ),
    Step(
        "bootstrap_draws",
        "infer",
        "Re-estimate on one shard's draws.",
        (*PROBLEM, "starts"),
        ("draws",),
        when=_bootstrapped,
        shards=sizing.bootstrap_shards,
    ),
    Step(
        "summarise_bootstrap",
        "infer",
        "Gather the draws into intervals for the parameters.",
        (*PROBLEM, "starts", "draws"),
        ("bootstrap", "intervals"),
        when=_bootstrapped,
    ),
    Step(
        "simulate_economy",
        "simulate",
        "Solve the household's problem, simulate the economy and compute its impulse responses.",
        ("parameters",),
        ("states", "simulation", "accuracy", "irf", "signs"),
    ),
    Step(
        "describe_firms",
        "firms",
        "Compute what empirical work measures in the cross-section of firms.",
        ("parameters",),
        ("cross_section",),
    ),
    Step(
        "compare_untargeted",
        "simulate",
        "Set untargeted moments beside the data, and split the variance of TFP among the shocks.",
        ("parameters", "simulation", "detrended"),
        ("untargeted", "variance_shares"),
    ),
    Step(
        "solve_draws",
        "bands",
        "Solve, simulate and price the economy at one shard's draws of the parameters.",
        ("parameters", "simulation", *DRAWS),
        ("outcomes",),
        when=_has_draws,
        shards=sizing.bootstrap_shards,
    ),
    Step(
        "bound_responses",
        "bands",
        "Gather the draws' responses into bands.",
        ("parameters", "irf", *DRAWS, "outcomes"),
        ("irf_bands",),
        when=_has_draws,
    ),
    Step(
        "describe_cycle",
        "cycle",
        "Set each variable's volatility, persistence and correlation with GDP beside the data.",
        ("parameters", "simulation", "detrended", *DRAWS, "outcomes"),
        ("business_cycle",),
    ),
    Step(
        "date_recessions",
        "dating",
        "Compute the probability that z was high in each observed year.",
        ("parameters", "observations", "detrended"),
        ("dating",),
        when=_dated,
    ),
    Step(
        "decompose_history",
        "decomposition",
        "Read each year's z from the data, and split TFP and GDP between z and A.",
        ("parameters", "posterior", "observations", "detrended"),
        ("decomposition",),
        when=_by_likelihood,
        series=_observed,
    ),
    Step(
        "price_recessions",
        "welfare",
        "Compute what recessions cost the household, and each percentile of wages.",
        ("parameters", *DRAWS, "outcomes"),
        ("welfare", "wage_percentiles"),
    ),
    Step(
        "judge_printed",
        "replication",
        "Set every number that the paper prints beside ours, with a verdict.",
        ("parameters", "fit", "states", "irf"),
        ("replication",),
    ),
    Step(
        "vary_boom_wedge",
        "assumptions",
        "Re-estimate at several levels of z in a boom, under both measures of GDP.",
        (*PROBLEM, "starts"),
        ("boom_wedge",),
        when=_weighs_z,
    ),
    Step(
        "plot_boom_wedge",
        "plot",
        "Draw how the verdict on z changes with its level in a boom.",
        ("boom_wedge", "detrended"),
        figures=("boom_wedge",),
        when=_weighs_z,
    ),
    Step(
        "plot_scenario",
        "plot",
        "Draw the paper's figures, the fit and the cross-sectional distributions.",
        ("wage_cycle", "parameters", "states", "cross_section", "fit", "irf", "irf_bands"),
        figures=("wage_inequality", "lambda_determination", "lambda_shift", "irf", "fit", "distributions"),
    ),
    Step(
        "plot_shocks",
        "plot",
        "Draw the responses to every active shock, side by side.",
        ("irf", "irf_bands"),
        figures=("shocks",),
        when=lambda s: len(s.shocks.active) > 1,
    ),
    Step(
        "plot_wage_percentiles",
        "plot",
        "Draw the fall of wages in a recession, by percentile.",
        ("wage_percentiles",),
        figures=("wage_percentiles",),
        when=_has_recessions,
    ),
    Step(
        "plot_dating",
        "plot",
        "Draw the probability of a recession beside the official dates.",
        ("dating",),
        figures=("dating",),
        when=lambda s: _estimated(s) and _dated(s),
    ),
    Step(
        "plot_estimation",
        "plot",
        "Draw the search, the profiles of the objective and the sensitivity matrix.",
        ("starts", "profiles", "sensitivity"),
        figures=("objective", "profiles", "sensitivity"),
        when=_estimated,
    ),
    Step(
        "plot_posterior",
        "plot",
        "Draw each parameter's posterior, and the likelihood's profile over z_bar.",
        ("posterior", "posterior_summary", "likelihood_profile", "detrended"),
        figures=("posterior", "likelihood_profile"),
        when=_has_posterior,
    ),
    Step(
        "plot_decomposition",
        "plot",
        "Draw the history of z and its part in TFP and GDP, against the official recessions.",
        ("decomposition",),
        figures=("decomposition",),
        when=_by_likelihood,
    ),
    Step(
        "plot_bootstrap",
        "plot",
        "Draw the bootstrap draws of each estimate, failed ones counted.",
        ("bootstrap", "intervals"),
        figures=("bootstrap",),
        when=_bootstrapped,
    ),
)
MAKER = {table: step for step in STEPS for table in step.writes}
WORKING_TABLES = ("points", *(table for step in STEPS if step.shards for table in step.writes))
RESULT_TABLES = tuple(table for table in MAKER if table not in WORKING_TABLES)


def tables_of(s: Settings) -> list[str]:
    return [table for table in RESULT_TABLES if MAKER[table].when(s)]


def figures_of(s: Settings) -> list[str]:
    return [figure for step in STEPS if step.when(s) for figure in step.figures]
