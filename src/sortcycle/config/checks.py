"""Checks that span several settings."""

import re
from collections.abc import Collection, Iterable
from math import inf
from pathlib import Path

from sortcycle.config.catalogue import catalogue, datasets_serving
from sortcycle.config.countries import country_code, country_name
from sortcycle.config.experiments import check_experiments
from sortcycle.config.file_options import FileOptions
from sortcycle.config.functions import RELATIVE_PATHS
from sortcycle.config.priors import in_words, reach
from sortcycle.config.schema import Data, Settings
from sortcycle.config.sizing import MAX_CELLS
from sortcycle.config.sources import FRED_OPTIONS, country_of, series_behind, source_of
from sortcycle.config.variables import SERIES, STATE_VARIABLES, TAKEN_NAMES, VARIABLES
from sortcycle.errors import ConfigError, require, suggest
from sortcycle.model.parameters import (
    AUTOREGRESSIVE_SHOCKS,
    HOUSEHOLD_PARAMETERS,
    RANGES,
    SERIES_PARAMETERS,
    SHOCK_PARAMETERS,
    Z_PROCESS_PARAMETERS,
    can_move_together,
)

MAX_STATES = 500
MAX_BOOTSTRAP_SEARCHES = 5_000_000
MAX_PANEL_ROWS = 1_000_000_000


def _known(key: str, names: Iterable[str], valid: Collection[str], what: str) -> None:
    for name in names:
        if name not in valid:
            raise ConfigError(f"{key.format(name)} is not {what}. {suggest(name, valid)}")


def _check_own_names(s: Settings) -> None:
    for section, noun in (("moments", "moment"), ("variables", "variable")):
        for name in getattr(s, section):
            require(
                re.fullmatch(r"[A-Za-z]\w*", name),
                f"{section}.{name}: name a {noun} with letters, digits and _, and put other text in its `label`.",
            )
    for name in s.variables:
        require(
            name not in (*VARIABLES, *STATE_VARIABLES, *SERIES, *TAKEN_NAMES, *RANGES),
            f"variables.{name}: sortcycle already has a quantity of that name. Choose another.",
        )
    for name, moment in s.moments.items():
        _known(f"moments.{name}.of: '{{}}'", moment.of, [*VARIABLES, *s.variables], "a variable")


def _check_priors(s: Settings) -> None:
    for name, prior in s.priors.items():
        low, high = reach(prior)
        if low < RANGES[name].low or high > RANGES[name].high:
            raise ConfigError(
                f"priors.{name} ({in_words(prior)}) reaches from {low:g} to {high:g}, but {name} must lie in "
                f"{RANGES[name]}. Choose a prior within that range."
            )


def check_names(s: Settings) -> None:
    """Names and ranges, which are checked even for scenarios that are not run."""
    _check_own_names(s)
    _known("parameters.{}", s.parameters, RANGES, "a parameter")
    _known("estimation.free: '{}'", s.estimation.free, RANGES, "a parameter")
    _known("estimation.bounds.{}", s.estimation.bounds, RANGES, "a parameter")
    _known("priors.{}", s.priors, RANGES, "a parameter")
    _check_priors(s)
    _known("shocks.active: '{}'", s.shocks.active, SHOCK_PARAMETERS, "a shock")
    _known("shocks.points.{}", s.shocks.points, ("z", *AUTOREGRESSIVE_SHOCKS), "an AR(1) shock")
    _known("data.series.{}", s.data.series, [*SERIES, *s.variables], "a series")
    downloadable = [name for name, dataset in catalogue().items() if dataset.url]
    _known("data.datasets.{}", s.data.datasets, downloadable, "a data set that is downloaded")
    for name, spec in s.data.series.items():
        if spec.dataset is not None:
            serving = [dataset.name for dataset in datasets_serving(name)]
            require(serving, f"data.series.{name}.dataset: no data set holds this series. Give a `file` instead.")
            _known(f"data.series.{name}.dataset: '{{}}'", [spec.dataset], serving, f"a data set of {name}")
    for name in (name for name in (*s.targets, *s.untargeted) if name not in s.moments):
        require(
            name not in (*VARIABLES, *s.variables),
            f"{name} is a variable, but `targets` and `untargeted` take moments. Define one first, as in "
            f"moments.{name}_mean: {{statistic: mean, of: {name}}}.",
        )
    _known("targets.{}", s.targets, s.moments, "in the registry `moments`")
    _known("untargeted: '{}'", s.untargeted, s.moments, "in the registry `moments`")
    for name, valid in RANGES.items():
        require(name in s.parameters, f"parameters.{name} is missing. Add it.")
        value = s.parameters[name]
        require(valid.contains(value), f"parameters.{name} = {value:g} is not valid: it must lie in {valid}.")
        for bound in s.estimation.bounds.get(name, ()):
            require(valid.contains(bound), f"estimation.bounds.{name}: {bound:g} must lie in {valid}.")
    observable = [name for name in STATE_VARIABLES.values() if VARIABLES[name].series] + list(s.variables)
    _known("dating.observe: '{}'", s.dating.observe, observable, "an observed variable that the shocks alone determine")
    for name, points in s.shocks.points.items():
        require(points % 2, f"shocks.points.{name} = {points} must be odd, so that the grid has a centre.")


def _check_model(s: Settings) -> None:
    free, active = s.estimation.free, s.shocks.active
    least = {name: s.estimation.bounds[name][0] if name in free else v for name, v in s.parameters.items()}
    require(
        least["alpha"] + least["gamma"] < 1,
        f"parameters.alpha + parameters.gamma = {least['alpha'] + least['gamma']:g} must be below 1, "
        "since returns to scale are decreasing. Lower either.",
    )
    require(
        "lambda_theta" not in active or least["rho_theta"] * least["lambda_theta_ratio"] < 1,
        "parameters.rho_theta * parameters.lambda_theta_ratio must be below 1, or firm types cannot stay "
        "exponential when lambda_theta rises. Lower either.",
    )
    highest_z = s.estimation.bounds["z_h"][1] if "z_h" in free else s.parameters["z_h"]
    require(
        "z_h" not in s.usable_parameters
        or least["z_l"] == 0
        or (s.has_capital_wedge and least["z_l"] == highest_z)
        or least["z_l"] < highest_z,
        f"parameters.z_l, the boom's z, is at least {least['z_l']:g} and must lie below z_h, the recession's, which "
        f"is at most {highest_z:g}. Lower z_l, or raise z_h or its bounds.",
    )
    require(
        can_move_together(active, s.shocks.z_process),
        "shocks.active has z_k beside a two-state z, which already moves the capital wedge from z_k_l to z_k_h. "
        "Set shocks.z_process: continuous, or take z_k out and set parameters.z_k_h.",
    )
    for shock, name in {"sigma_1": "sigma_1", "sigma_2": "sigma_2", "z_k": "z_k_l"}.items():
        require(
            shock not in active or name in free or s.parameters[name] > 0,
            f"parameters.{name} is 0, so its shock would do nothing. Raise it, or edit shocks.active.",
        )


def why_idle(s: Settings, name: str) -> str:
    """Why a parameter plays no part under these settings, and what would give it one. Empty if it has one."""
    if name in s.usable_parameters:
        return ""
    for process, names in Z_PROCESS_PARAMETERS.items():
        if name in names and process != s.shocks.z_process:
            return f"{name} plays no part unless shocks.z_process is {process}. Set that, or leave {name} out."
    for shock, names in SHOCK_PARAMETERS.items():
        if name in names and shock not in s.shocks.active:
            return f"{name} belongs to a shock that is not in shocks.active. Leave it out, or add {shock} there."
    for series, names in SERIES_PARAMETERS.items():
        if name in names:
            return f"{name} plays no part unless the state-space likelihood observes {series}. Leave it out."
    law = "a random walk" if s.A_is_random_walk else "an AR(1) with no drift"
    return f"{name} plays no part, since log A is {law} under estimation.method: {s.estimation.method}. Leave it out."


def _check_free(s: Settings) -> None:
    for name in s.estimation.free:
        key = f"estimation.free: {name}"
        require(name != "rho_theta", f"{key} affects no moment that can be targeted. Remove it.")
        require(name in s.usable_parameters, f"estimation.free: {why_idle(s, name)}")
        require(
            name not in HOUSEHOLD_PARAMETERS or s.targets_capital,
            f"{key} affects no moment among the targets. Remove it, or target a moment that depends on capital.",
        )
        require(name in s.estimation.bounds, f"{key} has no range. Add estimation.bounds.{name}.")


def _absence(data: Data, series: str) -> str:
    """Why a series has no source, and how to give it one."""
    code, chosen = country_of(data, series), data.series[series].dataset
    cause = f"{chosen} has no {series} series" if chosen else f"no {series} series is bundled"
    others = [f" or dataset: {dataset.name}" for dataset in datasets_serving(series) if code in dataset.countries]
    return f"{cause} for {country_name(code)}. Set data.series.{series}.file{''.join(others)}"


def _check_targets(s: Settings) -> None:
    for name, value in s.quoted_values.items():
        moment = s.moments[name]
        kind, low, high = s.variable(moment.of[0]).kind, 0.0, inf
        if moment.function:
            continue
        if moment.is_correlation:
            low, high = -1, 1
        elif kind == "share":
            high = 1
        elif (moment.statistic, kind) in (("mean", "level"), ("mean", "ratio")):
            low = -inf
        require(
            low <= value <= high,
            f"targets.{name} = {value:g} is not valid: it must lie in [{low:g}, {high:g}]. "
            "Shares are fractions, not percentages.",
        )
    for name in s.computed_targets:
        require(
            all(s.variable(variable).series for variable in s.moments[name].of),
            f"targets.{name} is `data`, but there is no series of {' or '.join(s.moments[name].of)}. Quote a number.",
        )
        for series in series_behind(s, [name]):
            if not source_of(s.data, series):
                raise ConfigError(f"targets.{name} is `data`, but {_absence(s.data, series)}, or quote a number.")


def _check_functions(s: Settings) -> None:
    for key, function in s.functions().items():
        require(not function.absence(), f"{key}: {function.absence()}")


def _check_files(s: Settings) -> None:
    for name, spec in s.data.series.items():
        if spec.values:
            require(
                not spec.restricted,
                f"data.series.{name}.values are saved with the settings and results, so they cannot be restricted. "
                "Save them to a file, and set `file`.",
            )
            continue
        if spec.file:
            path = Path(spec.file).expanduser()
            require(
                path.is_file(),
                f"data.series.{name}.file: there is no file at {path.absolute()}. {RELATIVE_PATHS}",
            )
            continue
        allowed = ("country", *(FRED_OPTIONS if spec.fred_id else ()))
        for option in (*FileOptions.model_fields, "origin", "rights", "restricted"):
            require(
                getattr(spec, option) is None or option in allowed,
                f"data.series.{name}.{option} applies to a file. Add data.series.{name}.file or .values, or remove it.",
            )
        if spec.country is not None:
            try:
                country_code(spec.country)
            except ValueError as error:
                raise ConfigError(f"data.series.{name}.country = {spec.country!r} is not valid: {error}") from None


def _check_sizes(s: Settings) -> None:
    periods, bootstrap = s.simulation.periods, s.inference.bootstrap
    require(
        s.simulation.burn_in <= periods - 50,
        f"simulation.burn_in must leave at least 50 of the {periods} simulation.periods. Lower it.",
    )
    states, draws = s.shocks.states, bootstrap.draws if s.has_bootstrap else 0
    responses = (3 + len(VARIABLES) + len(s.variables)) * len(s.shocks.active) * (s.irf.horizon + 1)
    for what, size, limit in (
        ("shocks.points: the number of states", states, MAX_STATES),
        ("simulation.periods times the (lagged) states", periods * states * s.data.detrend.parts, MAX_CELLS),
        ("inference.bootstrap.draws times its starts", bootstrap.draws * bootstrap.starts, MAX_BOOTSTRAP_SEARCHES),
        ("inference.bootstrap.draws times the responses", draws * responses, MAX_CELLS),
        ("panel.firms times panel.periods", s.panel.firms * s.panel.periods, MAX_PANEL_ROWS),
    ):
        require(size <= limit, f"{what} is {size:,}, and the limit is {limit:,}. Lower it.")


def check_runnable(s: Settings) -> None:
    s.method.check(s)
    checks = _check_free, _check_model, _check_files, _check_functions, _check_targets, _check_sizes, check_experiments
    for check in checks:
        check(s)
