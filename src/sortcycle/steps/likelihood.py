"""Estimation by likelihood: runs of the sampler, the posterior that they pool into, and its centre."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.layers import defaults
from sortcycle.config.likelihood import MOVED_BY, OBSERVED, measured_targets, prior_of, refuse_capital_wedge
from sortcycle.config.schema import Settings
from sortcycle.data import source_notes
from sortcycle.data.sample import country_in, year_ranges
from sortcycle.estimation.likelihood import doubts
from sortcycle.estimation.likelihood.density import MOVERS, Likelihood, Measurement, Observed
from sortcycle.estimation.likelihood.limits import out_of_reach
from sortcycle.estimation.likelihood.observed import observed_years
from sortcycle.estimation.likelihood.posterior import Problem, comparison, evidence
from sortcycle.estimation.likelihood.priors import Priors
from sortcycle.estimation.likelihood.profile import FOUND, profile
from sortcycle.model.equilibrium import exists, solve
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS, Parameters
from sortcycle.notes import Caveat, Note, add_note, add_notes, attach, caveats_in
from sortcycle.steps.scenario import Scenario, Tables


def observed(r: Scenario) -> tuple[Observed, list[int]]:
    data = r.settings.data
    windows = {name: data.series[name].window or data.window for name in OBSERVED}
    return observed_years(r.series("labor_share"), r.series("tfp"), windows)


def series_likelihood(r: Scenario, parameters: Mapping[str, float]) -> Likelihood:
    """Of the two series alone, with nothing free."""
    return Likelihood(r.shared(observed)[0], Parameters(**parameters), [], r.settings.measures_of([]))


def _configured(r: Scenario) -> dict[str, float]:
    """The parameters that the likelihood depends on and does not estimate."""
    s, unused = r.settings, (*HOUSEHOLD_PARAMETERS, *r.settings.estimation.free)
    return {name: s.parameters[name] for name in s.parameters_in_use if name not in unused}


def problem(r: Scenario, moved_by: str = "z") -> Problem:
    """The rival holds z at z_bar, and estimates the law of sigma_1 in place of that of z."""
    s, targets = r.settings, r["targets"].set_index("moment")["value"]
    free = list(s.estimation.free)
    if moved_by != "z":
        free = [name for name in free if name not in MOVERS["z"][2:]] + list(MOVERS[moved_by][2:])
    measurements = {
        name: Measurement(s.moments[name].of[0], targets[name], s.quoted_errors.get(name, s.estimation.target_error))
        for name in measured_targets(s)
    }
    measures = s.measures_of(s.variables_behind(measurements))
    likelihood = Likelihood(r.shared(observed)[0], Parameters(**_configured(r)), free, measures, measurements, moved_by)
    return Problem(likelihood, Priors({name: prior_of(s, name) for name in free}))


def log_likelihood(r: Scenario, parameters: Mapping[str, float]) -> float:
    """Parameters that are not given keep their configured values."""
    refuse_capital_wedge(parameters.get("z_k_l", 0))
    values = {name: r.settings.parameters[name] for name in r.settings.parameters_in_use} | dict(parameters)
    likelihood = replace(series_likelihood(r, {}), free=list(values))
    return float(likelihood(np.array([list(values.values())]))[0])


def moments_at(r: Scenario, parameters: Mapping[str, float]) -> Array:
    """Each target's value in the average observed year, or at z_bar if the parameters cannot produce the data.

    It is NaN with no equilibrium, and for a target that the likelihood ignores.
    """
    refuse_capital_wedge(parameters.get("z_k_l", 0))
    likelihood, theta = replace(problem(r).likelihood, fixed=Parameters(**parameters), free=[]), np.empty((1, 0))
    z = np.nan_to_num(likelihood.history(theta).shock.mean(axis=0), nan=parameters["z_bar"])
    average, measured = likelihood.average_year(theta, z), likelihood.measurements
    with np.errstate(all="ignore"):
        values = {name: np.ravel(likelihood.measures.of(average, one.variable))[0] for name, one in measured.items()}
        return np.where(exists(average), [values.get(name, np.nan) for name in r.settings.targets], np.nan)


def run_sampler(r: Scenario, moved_by: str, number: int) -> pd.DataFrame:
    own, s = problem(r, moved_by), r.settings
    run = own.run(number, s.estimation.particles, s.seed)
    if run.empty and moved_by == "z":
        raise own.refusal(s.seed)
    return run


def sample_posterior(r: Scenario, shard: int, shards: int) -> Tables:
    """Each run has its own random stream, so it does not matter which shard makes it."""
    every_run = list(product(MOVED_BY, range(r.settings.estimation.runs)))
    return {"runs": pd.concat([run_sampler(r, *run) for run in every_run[shard::shards]], ignore_index=True)}


def _note_data(r: Scenario, table: pd.DataFrame) -> None:
    s, ((years, *_), filled) = r.settings, r.shared(observed)
    records = [r.series(name).attrs["source"] for name in OBSERVED]
    table.attrs |= {"years": years.tolist(), "country": country_in(r.series("tfp"))}
    add_notes(table, [*source_notes.of_reading(records), *source_notes.of_other_countries(records, s.data.country)])
    if filled:
        fact = f"The source only repeats or interpolates the labor share in {year_ranges(filled)}, which are left out."
        add_note(table, "note", Caveat(doubts.YEARS_LEFT_OUT, fact, about=("labor_share",)))
    add_note(table, "note", f"The likelihood uses the labor share and TFP of {year_ranges(years)}, unfiltered.")
    for name in (name for name in s.targets if name not in measured_targets(s)):
        fact = f"The likelihood ignores the target {name}, since it filters nothing and takes the series year by year."
        advice = f"Only means of the cross-section enter. Set targets.{name} to null in this scenario."
        add_note(table, "warning", f"{fact} {advice}")


def _unused_settings(s: Settings, draws: pd.DataFrame) -> Iterator[str]:
    for name in s.estimation.free:
        bounds = s.estimation.bounds[name]
        if list(bounds) != defaults()["estimation"]["bounds"].get(name) and not draws[name].between(*bounds).all():
            text = f"estimation.bounds.{name} does not bind the likelihood, and some draws lie outside it."
            yield f"{text} Set priors.{name} instead."
    for name, prior in s.priors.items():
        if name not in (*s.estimation.free, *MOVERS["sigma_1"][2:]) and list(prior) != defaults()["priors"].get(name):
            yield f"priors.{name} is ignored, since {name} is fixed. Add it to estimation.free."


def pool(r: Scenario, runs: pd.DataFrame, maximum: pd.Series | None = None) -> Tables:
    """The draws and their summary, from the runs of the model in which z moves. `maximum` is the likelihood's."""
    own, s = problem(r), r.settings
    draws, found = own.draws(runs), evidence(runs, s.estimation.runs)
    summary = own.summary(draws, s.inference.level)
    if maximum is not None:
        summary.insert(5, "maximum", maximum.reindex(summary["parameter"]).to_numpy(float))
    centre, _ = own.centre(draws)
    fit = _fit(r, dict(zip(s.estimation.free, centre, strict=True)))
    draws.attrs = {"log_evidence": found.log_evidence, "log_evidence_error": found.std_error}
    for caveat in (
        *doubts.disagreement(summary, found),
        *doubts.missed(own.likelihood, fit),
        *doubts.dependent_shocks(own.likelihood, centre),
        *doubts.low_labor_share(own.likelihood),
        *doubts.against_priors(summary, own.priors, s.inference.level),
    ):
        add_note(draws, "warning", caveat)
    for text in _unused_settings(s, draws):
        add_note(draws, "warning", text)
    _note_data(r, draws)
    summary.attrs = {key: value for key, value in draws.attrs.items() if key != "notes"} | {"level": s.inference.level}
    return {"posterior": draws, "posterior_summary": summary}


def summarise_posterior(r: Scenario) -> Tables:
    s = r.settings
    every_run = pd.concat(r.shards("runs"), ignore_index=True).sort_values("run", kind="stable")
    runs = every_run[every_run["moved_by"] == "z"]
    peaks = profile(problem(r), runs[s.estimation.free].to_numpy(), runs["log_likelihood"].to_numpy())
    maximum = peaks[peaks["is_maximum"]].iloc[0]
    tables = pool(r, runs, maximum if maximum["status"] == FOUND else maximum[:0])
    if failed := (peaks["status"] != FOUND).sum():
        add_note(peaks, "note", f"{failed} of the {len(peaks)} searches for a maximum of the likelihood found none.")
    compared = comparison(every_run, MOVED_BY, s.estimation.runs)
    for caveat in doubts.unsure_comparison(compared):
        add_note(compared, "warning", caveat)
    for table in (peaks, compared):
        attach(table, caveats_in(tables["posterior_summary"].attrs))
    return tables | {"model_comparison": compared, "likelihood_profile": peaks}


def _fit(r: Scenario, estimates: Mapping[str, float]) -> pd.DataFrame:
    targets = r["targets"]
    model = moments_at(r, _configured(r) | dict(estimates))
    return pd.DataFrame({"moment": targets["moment"], "data": targets["value"].astype(float), "model": model})


def select_centre(r: Scenario) -> Tables:
    """`starts` has the one point at which the economy is then solved, or no row if nothing is estimated."""
    own, free = problem(r), r.settings.estimation.free
    theta, are_medians = own.centre(r["posterior"]) if free else (np.empty(0), True)
    estimates = dict(zip(free, theta, strict=True))
    centre = Parameters(**_configured(r), **estimates)
    solve(centre, centre.z_bar)  # which refuses an economy that has no equilibrium
    fit, value = _fit(r, estimates), log_likelihood(r, estimates)
    point = {"start": 0, "status": "posterior centre", "objective": -value, **estimates}
    starts = pd.DataFrame([point | {"reached_best": True, "selected": True}]).head(len(free))
    fit.attrs = {"weights": "likelihood", "objective": -value, "log_likelihood": value}
    if free:
        starts.attrs["notes"] = list(r["posterior"].attrs["notes"])
        fit["status"] = "measured"
        for caveat in doubts.missed(own.likelihood, fit):
            fit.loc[fit["moment"].isin(caveat.about), "status"] = "missed"
        fit.loc[fit["model"].isna(), "status"] = "ignored"
    else:
        fit["status"] = "not estimated"
        _note_data(r, fit)
    if not are_medians:
        text = "The posterior medians do not fit well together, so the economy is solved at the draw nearest to them."
        add_note(starts, "note", text)
    if value == -np.inf:
        add_note(fit, "warning", cannot_produce(own.likelihood, theta))
    return {"starts": starts, "fit": fit}


def cannot_produce(likelihood: Likelihood, theta: Array) -> Note:
    fact = "These parameters cannot produce the observed series, so their likelihood is zero."
    return Caveat("likelihood zero", fact, out_of_reach(likelihood, theta[None]))
