"""A scenario's exact likelihood, with the rival in which sigma_1 moves the labor share."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.data.sample import year_ranges
from sortcycle.estimation.likelihood import diagnostics
from sortcycle.estimation.likelihood.density import MOVERS, Likelihood, Observed
from sortcycle.estimation.likelihood.exact import ExactProblem
from sortcycle.estimation.likelihood.limits import out_of_reach
from sortcycle.estimation.likelihood.observed import observed_years
from sortcycle.estimation.likelihood.posterior import comparison
from sortcycle.estimation.likelihood.profile import FOUND, profile
from sortcycle.methods.likelihood.checks import refuse_capital_wedge
from sortcycle.methods.posterior.estimator import PosteriorEstimator, Years
from sortcycle.model.equilibrium import exists
from sortcycle.model.parameters import Parameters
from sortcycle.notes import Note, add_notes, attach, caveats_in
from sortcycle.notes import likelihood as notes
from sortcycle.steps.scenario import Scenario, Tables


def observed(r: Scenario) -> tuple[Observed, list[int]]:
    s = r.settings
    windows = {name: s.data.series[name].window or s.data.window for name in s.method.series(s)}
    return observed_years(r.series("labor_share"), r.series("tfp"), windows)


def series_likelihood(r: Scenario, parameters: Mapping[str, float]) -> Likelihood:
    """Of the two series alone, with nothing free."""
    return Likelihood(r.shared(observed)[0], Parameters(**parameters), [], r.settings.measures_of([]))


class ByLikelihood(PosteriorEstimator):
    derived = ("z_share",)
    of_rivals = MOVERS["sigma_1"][2:]

    def problem(self, model: str | None = None) -> ExactProblem:
        """The rival holds z at z_bar, and estimates the law of sigma_1 in place of that of z."""
        s, measured, moved_by = self.s, self.measurements(), model or "z"
        free = list(s.estimation.free)
        if moved_by != "z":
            free = [name for name in free if name not in MOVERS["z"][2:]] + list(MOVERS[moved_by][2:])
        measures, fixed = s.measures_of(s.variables_behind(measured)), Parameters(**self.configured())
        likelihood = Likelihood(self.r.shared(observed)[0], fixed, free, measures, measured, moved_by)
        return ExactProblem(likelihood, self.priors(free))

    def log_likelihood(self, parameters: Mapping[str, float]) -> float:
        refuse_capital_wedge(parameters.get("z_k_l", 0))
        values = {name: self.s.parameters[name] for name in self.s.parameters_in_use} | dict(parameters)
        likelihood = replace(series_likelihood(self.r, {}), free=list(values))
        return float(likelihood(np.array([list(values.values())]))[0])

    def moments(self, around: Mapping[str, float], given: Mapping[str, float]) -> Array:
        """In the average observed year, or at z_bar if the parameters cannot produce the data.

        A target that the likelihood ignores is NaN.
        """
        parameters, theta = {**around, **given}, np.empty((1, 0))
        refuse_capital_wedge(parameters.get("z_k_l", 0))
        likelihood = replace(self.problem().likelihood, fixed=Parameters(**parameters), free=[])
        z = np.nan_to_num(likelihood.history(theta).shock.mean(axis=0), nan=parameters["z_bar"])
        average, measured = likelihood.average_year(theta, z), likelihood.measurements.items()
        with np.errstate(all="ignore"):
            values = {name: np.ravel(likelihood.measures.of(average, one.variable))[0] for name, one in measured}
            return np.where(exists(average), [values.get(name, np.nan) for name in self.s.targets], np.nan)

    def notes_on_model(self, draws: pd.DataFrame, centre: Array) -> Iterator[Note]:
        likelihood = self.problem().likelihood
        yield from diagnostics.dependent_shocks(likelihood, centre)
        yield from diagnostics.low_labor_share(likelihood)

    def years(self) -> Years:
        (years, *_), filled = self.r.shared(observed)
        return Years(
            years.tolist(), filled, [notes.years_used(self.s.method.series_in_words(self.s), year_ranges(years))]
        )

    def cannot_produce(self, theta: Array) -> Note:
        return notes.likelihood_zero(out_of_reach(self.problem().likelihood, theta[None]))

    def summarise(self, every_run: pd.DataFrame) -> Tables:
        """With the likelihood's profile, and the comparison with the rival."""
        runs, s = every_run[every_run["model"] == "z"], self.s
        peaks = profile(self.problem(), runs[s.estimation.free].to_numpy(), runs["log_likelihood"].to_numpy())
        maximum = peaks[peaks["is_maximum"]].iloc[0]
        tables = self.pool(runs, maximum if maximum["status"] == FOUND else maximum[:0])
        if failed := (peaks["status"] != FOUND).sum():
            add_notes(peaks, [notes.maxima_not_found(failed, len(peaks))])
        compared = comparison(every_run, self.models, s.estimation.runs)
        add_notes(compared, map(notes.comparison_unsure, compared.loc[~compared["converged"], "moved_by"]))
        for table in (peaks, compared):
            attach(table, caveats_in(tables["posterior_summary"].attrs))
        return tables | {"model_comparison": compared, "likelihood_profile": peaks}
