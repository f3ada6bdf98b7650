"""Runs of the sampler, the posterior that they pool into, and its centre."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, one_thread
from sortcycle.config.layers import defaults
from sortcycle.config.variables import VARIABLES
from sortcycle.data import source_notes
from sortcycle.data.flaws import dominating_jump
from sortcycle.data.sample import as_measured, country_in, values_of, year_ranges
from sortcycle.estimation.inference.intervals import FEWEST_DRAWS
from sortcycle.estimation.likelihood import diagnostics
from sortcycle.estimation.likelihood.measurement import Measurement
from sortcycle.estimation.likelihood.posterior import Problem, log_evidence_of
from sortcycle.estimation.likelihood.priors import Priors
from sortcycle.methods.estimator import Estimator
from sortcycle.methods.posterior import PosteriorMethod
from sortcycle.methods.posterior.settings import measured_targets, prior_of
from sortcycle.model.equilibrium import solve
from sortcycle.model.parameters import HOUSEHOLD_PARAMETERS, Parameters
from sortcycle.notes import Note, add_notes, caveats_in, each_once, gravest_first, notes_in
from sortcycle.notes import likelihood as notes
from sortcycle.steps.caveats import caveats
from sortcycle.steps.scenario import Tables


class Years(NamedTuple):
    used: list[int]
    filled: list[int]  # in which the source filled in the labor share, and which are left out
    notes: list[Note]  # what to say of those that are used


class PosteriorEstimator(Estimator):
    sweep_columns = ("years", "log_evidence", "r_hat")
    of_rivals: tuple[str, ...] = ()  # the parameters whose priors serve a rival model

    @abstractmethod
    def problem(self, model: str | None = None) -> Problem:
        """The likelihood and the priors of the model itself, or of the rival of this name."""

    @abstractmethod
    def notes_on_model(self, draws: pd.DataFrame, centre: Array) -> Iterable[Note]:
        """Where the data are at odds with what the likelihood assumes."""

    @abstractmethod
    def years(self) -> Years:
        """Of the observed series."""

    @abstractmethod
    def cannot_produce(self, theta: Array) -> Note:
        """Why the likelihood is zero at these values of the free parameters."""

    @property
    def models(self) -> tuple[str, ...]:
        method = self.s.method
        assert isinstance(method, PosteriorMethod)
        return method.models

    def configured(self) -> dict[str, float]:
        """The parameters that the likelihood depends on and does not estimate."""
        unused = (*HOUSEHOLD_PARAMETERS, *self.s.estimation.free)
        return {name: self.s.parameters[name] for name in self.s.parameters_in_use if name not in unused}

    def priors(self, free: Iterable[str]) -> Priors:
        return Priors({name: prior_of(self.s, name) for name in free})

    def measurements(self) -> dict[str, Measurement]:
        s, targets = self.s, self.r["targets"].set_index("moment")["value"]
        errors = {name: s.quoted_errors.get(name, s.estimation.target_error) for name in measured_targets(s)}
        return {name: Measurement(s.moments[name].of[0], targets[name], error) for name, error in errors.items()}

    def describe_data(self, table: pd.DataFrame) -> None:
        """Give a table the `years` and the `country` of the series, and their notes."""
        s, years, series = self.s, self.years(), [self.r.series(name) for name in self.s.method.series(self.s)]
        records = [one.attrs["source"] for one in series]
        table.attrs |= {"years": years.used, "country": country_in(series[0])}
        add_notes(table, source_notes.of_reading(records))
        add_notes(table, source_notes.of_other_countries(records, s.data.country))
        for one in series:
            name = one.attrs["source"]["series"]
            for variable in (variable for variable in one["variable"].unique() if variable in VARIABLES):
                window = s.data.series[name].window or s.data.window
                values = as_measured(values_of(one, variable).loc[window[0] : window[1]], variable, "variance")
                add_notes(table, dominating_jump(values[values.index.isin(years.used)], name, country_in(one)))
        if years.filled:
            add_notes(table, [notes.years_left_out(year_ranges(years.filled))])
        add_notes(table, years.notes)
        add_notes(table, (notes.target_ignored(name) for name in s.targets if name not in measured_targets(s)))

    def run(self, model: str, number: int) -> pd.DataFrame:
        problem = self.problem(model)
        run = problem.run(number, self.s.estimation.particles, self.s.seed)
        if run.empty and model == self.models[0]:
            raise problem.refusal(self.s.seed)
        return run

    def summarise(self, every_run: pd.DataFrame) -> Tables:
        """The tables of the step summarise_posterior, from the runs of every model."""
        return self.pool(every_run)

    def _idle_settings(self, draws: pd.DataFrame) -> Iterator[Note]:
        s, ours = self.s, defaults()
        for name in s.estimation.free:
            bounds = s.estimation.bounds[name]
            if list(bounds) != ours["estimation"]["bounds"].get(name) and not draws[name].between(*bounds).all():
                yield notes.bounds_do_not_bind(name)
        for name, prior in s.priors.items():
            if name not in (*s.estimation.free, *self.of_rivals) and list(prior) != ours["priors"].get(name):
                yield notes.prior_ignored(name)

    def pool(self, runs: pd.DataFrame, maximum: pd.Series | None = None) -> Tables:
        """The draws and their summary, from the runs of the model itself. `maximum` is the likelihood's."""
        problem, s = self.problem(), self.s
        draws, found = problem.draws(runs), log_evidence_of(runs, s.estimation.runs)
        summary = problem.summary(draws, s.inference.level)
        if maximum is not None:
            summary.insert(5, "maximum", maximum.reindex(summary["parameter"]).to_numpy(float))
        centre, _ = problem.centre(draws)
        fit = self._fit(dict(zip(s.estimation.free, centre, strict=True)))
        draws.attrs = {"log_evidence": found.log_evidence, "log_evidence_error": found.std_error}
        add_notes(draws, diagnostics.disagreement(summary, found))
        add_notes(draws, diagnostics.missed(problem.likelihood.measurements, fit))
        add_notes(draws, self.notes_on_model(draws, centre))
        add_notes(draws, diagnostics.against_priors(summary, problem.priors, s.inference.level))
        add_notes(draws, self._idle_settings(draws))
        self.describe_data(draws)
        summary.attrs = {key: value for key, value in draws.attrs.items() if key != "notes"}
        summary.attrs["level"] = s.inference.level
        return {"posterior": draws, "posterior_summary": summary}

    def _fit(self, estimates: Mapping[str, float]) -> pd.DataFrame:
        targets, model = self.r["targets"], self.moments(self.configured(), estimates)
        return pd.DataFrame({"moment": targets["moment"], "data": targets["value"].astype(float), "model": model})

    def select(self) -> Tables:
        """`starts` has the posterior's centre as its one row, or no row if nothing is estimated."""
        problem, free = self.problem(), self.s.estimation.free
        theta, are_medians = problem.centre(self.r["posterior"]) if free else (np.empty(0), True)
        estimates = dict(zip(free, theta, strict=True))
        centre = Parameters(**self.configured(), **estimates)
        solve(centre, centre.z_bar, z_k=centre.z_k_l)  # which refuses an economy that has no equilibrium
        fit, value = self._fit(estimates), self.log_likelihood(estimates)
        point = {"start": 0, "status": "posterior centre", "objective": -value, **estimates}
        starts = pd.DataFrame([point | {"reached_best": True, "selected": True}]).head(len(free))
        fit.attrs = {"weights": "likelihood", "objective": -value, "log_likelihood": value}
        if free:
            add_notes(starts, notes_in(self.r["posterior"].attrs))
            fit["status"] = "measured"
            for caveat in diagnostics.missed(problem.likelihood.measurements, fit):
                fit.loc[fit["moment"].isin(caveat.about), "status"] = "missed"
            fit.loc[fit["model"].isna(), "status"] = "ignored"
        else:
            fit["status"] = "not estimated"
            self.describe_data(fit)
        if not are_medians:
            add_notes(starts, [notes.centre_is_a_draw()])
        if value == -np.inf:
            add_notes(fit, [self.cannot_produce(theta)])
        return {"starts": starts, "fit": fit}

    def draws(self) -> pd.DataFrame:
        """As many as the bootstrap would make, evenly spaced."""
        total = len(self.r["posterior"])
        count = min(self.s.inference.bootstrap.draws, total)
        draws = self.r["posterior"].iloc[np.arange(count) * total // count].reset_index(drop=True)
        draws.attrs = {"method": "posterior"}
        return draws

    def notes_on_few_draws(self, solved: int) -> list[Note]:
        return [notes.too_few_draws(FEWEST_DRAWS)] if solved < FEWEST_DRAWS else []

    def sweep_point(self) -> tuple[pd.DataFrame, list[Note]]:
        """The posterior alone, without any rival model."""
        with one_thread():
            runs = [self.run(self.models[0], number) for number in range(self.s.estimation.runs)]
            tables = self.pool(pd.concat(runs, ignore_index=True))
        record = tables["posterior"].attrs
        said = each_once([*notes_in(record), *self.r.notes("targets")])
        table = tables["posterior_summary"].assign(
            status="sampled",
            message=" ".join(str(note) for note in said if note.level == "warning"),
            years=len(record["years"]),
            log_evidence=record["log_evidence"],
        )
        return table, gravest_first([*caveats_in(record), *caveats(self.r, "targets")])
