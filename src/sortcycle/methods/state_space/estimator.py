"""A scenario's state-space likelihood, and the reasons to doubt its posterior."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.countries import country_name
from sortcycle.config.variables import VARIABLES
from sortcycle.data.sample import year_ranges
from sortcycle.estimation.likelihood.measurement import Measurement
from sortcycle.estimation.state_space.density import Observed, StateSpace
from sortcycle.estimation.state_space.linearisation import linearisation_at
from sortcycle.estimation.state_space.observed import observed_series
from sortcycle.estimation.state_space.problem import StateSpaceProblem
from sortcycle.estimation.state_space.shares import PRIOR_DRAWS, shares_of, summary_of
from sortcycle.estimation.state_space.structure import IN_WORDS, OBSERVABLE
from sortcycle.methods.posterior.estimator import PosteriorEstimator, Years
from sortcycle.model.equilibrium import exists
from sortcycle.model.parameters import Parameters
from sortcycle.notes import Note
from sortcycle.notes import state_space as notes
from sortcycle.notes.likelihood import likelihood_zero
from sortcycle.steps.scenario import Scenario

IN_PROPORTION = ("tfpr_dispersion", "tfpq_dispersion")  # variances that the data give only to within some factor


def observed(r: Scenario) -> tuple[Observed, list[int]]:
    data, keys = r.settings.data, {name: VARIABLES[name].series for name in r.settings.method.observed(r.settings)}
    windows = {name: data.series[key].window or data.window for name, key in keys.items()}
    return observed_series({name: r.series(key) for name, key in keys.items()}, windows)


class ByStateSpace(PosteriorEstimator):
    def __init__(self, r: Scenario) -> None:
        super().__init__(r)
        self.derived = ("z_share",) if "z" in self.s.shocks.active and "tfp" in self.s.method.observed(self.s) else ()

    def measurements(self) -> dict[str, Measurement]:
        levels = super().measurements().items()
        return {name: one._replace(in_logs=one.variable in IN_PROPORTION and one.value > 0) for name, one in levels}

    def of_series(self, parameters: Mapping[str, float]) -> StateSpace:
        """Without the targets, and with nothing free."""
        series, measures = self.r.shared(observed)[0], self.s.measures_of([])
        return StateSpace(series, self.s.shocks.active, Parameters(**parameters), [], measures)

    def problem(self, model: str | None = None) -> StateSpaceProblem:
        free, measured = list(self.s.estimation.free), self.measurements()
        measures = self.s.measures_of(self.s.variables_behind(measured))
        likelihood = replace(self.of_series(self.configured()), free=free, measures=measures, measurements=measured)
        return StateSpaceProblem(likelihood, self.priors(free))

    def log_likelihood(self, parameters: Mapping[str, float]) -> float:
        values = {name: self.s.parameters[name] for name in self.s.parameters_in_use} | dict(parameters)
        return float(replace(self.of_series({}), free=list(values))(np.array([list(values.values())]))[0])

    def moments(self, around: Mapping[str, float], given: Mapping[str, float]) -> Array:
        """At the shocks' medians. A target that the likelihood ignores is NaN."""
        model = self.problem().likelihood
        medians = model.equilibrium(Parameters(**{**around, **given}))
        with np.errstate(all="ignore"):
            values = {name: model.measures.of(medians, one.variable) for name, one in model.measurements.items()}
            return np.where(exists(medians), np.array([values.get(name, np.nan) for name in self.s.targets]), np.nan)

    def shares(self, theta: Array) -> pd.DataFrame:
        """At draws from the posterior."""
        problem = self.problem()
        prior = shares_of(problem.likelihood, problem.from_prior(PRIOR_DRAWS, self.s.seed))
        return summary_of(shares_of(problem.likelihood, theta), prior, self.s.inference.level)

    def note_on_linearisation(self, model: StateSpace, theta: Array, disowned: Sequence[tuple[str, str]] = ()) -> Note:
        found = linearisation_at(model, theta, self.s.inference.level, disowned)
        return (notes.poor_linearisation if found.matters else notes.linearisation_measured)(*found)

    def notes_on_model(self, draws: pd.DataFrame, centre: Array) -> Iterator[Note]:
        model = self.problem().likelihood
        theta = draws[list(model.free)].to_numpy()
        undecided = self.shares(theta).query("prior_driven").set_index(["series", "shock"]).index.tolist()
        yield self.note_on_linearisation(model, theta, undecided)
        if undecided:
            yield notes.prior_driven(undecided)
        own = (name for series in model.observed.series for name in OBSERVABLE[series] if OBSERVABLE[series].noise)
        if fixed := [name for name in own if name not in model.free and self.s.parameters[name]]:
            yield notes.trend_not_estimated(fixed)

    def years(self) -> Years:
        (years, series, values), filled = self.r.shared(observed)
        seen, country = ~np.isnan(values), country_name(self.s.data.country)
        spans = {IN_WORDS[name]: year_ranges(years[own]) for name, own in zip(series, seen.T, strict=True)}
        lacking = [notes.series_left_out(name, country) for name in self.s.estimation.observe if name not in series]
        return Years(years[seen.any(axis=1)].tolist(), filled, [notes.years_used(spans), *lacking])

    def cannot_produce(self, theta: Array) -> Note:
        return likelihood_zero(notes.why_impossible(self.problem().likelihood.has_equilibrium(theta[None]).item()))
