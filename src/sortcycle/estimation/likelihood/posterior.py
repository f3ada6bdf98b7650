"""Independent runs of the sampler, pooled into a posterior. Their disagreement measures how far to trust it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from scipy.special import logsumexp, ndtri

from sortcycle.arrays import Array, random_stream
from sortcycle.config.priors import in_words
from sortcycle.errors import EstimationError
from sortcycle.estimation.likelihood import smc
from sortcycle.estimation.likelihood.measurement import Measurement
from sortcycle.estimation.likelihood.priors import Priors, at_score

MOST_R_HAT = 1.02  # the runs' means then differ by a fifth of the posterior's standard deviation
MOST_EVIDENCE_ERROR = 0.5  # in log points
TOTAL = "log_likelihood_with_targets"  # in result tables, `log_likelihood` is that of the series alone
TYPICAL = 0.05  # a centre must be as likely as this quantile of the draws


class Density(Protocol):
    """A log likelihood. It takes a row for each parameter vector and a column for each of `free`."""

    @property
    def free(self) -> Sequence[str]: ...

    @property
    def measurements(self) -> Mapping[str, Measurement]: ...

    def __call__(self, theta: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Problem(ABC):
    likelihood: Density
    priors: Priors

    @property
    @abstractmethod
    def model(self) -> str:
        """Its name, which gives its runs random streams of their own."""

    @abstractmethod
    def at_distances(self, distances: Array) -> tuple[Array, Array]:
        """(the scores that a guide makes of them, the log likelihood with its correction). See placing.py."""

    @abstractmethod
    def derived(self, theta: Array) -> dict[str, Array]:
        """What is estimated beside the parameters."""

    @abstractmethod
    def why_impossible(self, theta: Array) -> str:
        """What keeps these draws from the priors from producing the data, and what to change."""

    def at_scores(self, scores: Array) -> Array:
        return self.likelihood(self.priors.values(scores))

    def run(self, number: int, particles: int, seed: int) -> pd.DataFrame:
        """A row for each particle, with its parameters as normal scores. It has none if the data are out of reach."""
        free, rng = self.likelihood.free, random_stream(seed, f"posterior {self.model}", number)
        found = smc.sample(lambda distances: self.at_distances(distances)[1], len(free), particles, rng)
        scores = self.at_distances(found.points)[0] if len(found.points) else found.points
        values = self.at_scores(scores) if len(scores) else np.empty(0)
        return pd.DataFrame(scores, columns=free).assign(
            model=self.model, run=number, log_likelihood=values, log_evidence=found.log_evidence
        )

    def from_prior(self, count: int, seed: int) -> Array:
        return self.priors.values(random_stream(seed, "prior").standard_normal((count, len(self.likelihood.free))))

    def refusal(self, seed: int) -> EstimationError:
        """For when a run found too few prior draws that can produce the data."""
        theta = self.from_prior(2000, seed)
        impossible = theta[self.likelihood(theta) == -np.inf]
        return EstimationError(
            f"{'Almost no' if len(impossible) < len(theta) else 'No'} draw from the priors can produce the data. "
            + self.why_impossible(impossible)
        )

    def draws(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Every run counts equally."""
        theta = self.priors.values(runs[self.likelihood.free].to_numpy())
        table = pd.DataFrame(theta, columns=self.likelihood.free)
        table.insert(0, "run", runs["run"].to_numpy())
        return table.assign(**self.derived(theta), **{TOTAL: runs["log_likelihood"].to_numpy()})

    def summary(self, draws: pd.DataFrame, level: float) -> pd.DataFrame:
        """The median and the equal-tailed interval of all that is estimated, beside the prior's."""
        own, tails = draws[draws.columns.drop(["run", TOTAL])], np.array([1 - level, 1 + level]) / 2
        lower, upper = own.quantile(tails).to_numpy()
        table = pd.DataFrame({"estimate": own.median(), "std_error": own.std(), "lower": lower, "upper": upper})
        priors = {name: (in_words(one), *at_score(one, ndtri(tails))) for name, one in self.priors.by_name.items()}
        table = table.join(pd.DataFrame(priors.values(), list(priors), ["prior", "prior_lower", "prior_upper"]))
        table["r_hat"] = [r_hat(own[name].to_numpy().reshape(draws["run"].nunique(), -1)) for name in own]
        return table.rename_axis("parameter").reset_index()

    def centre(self, draws: pd.DataFrame) -> tuple[Array, bool]:
        """(the medians, True); or the draw nearest to them, if they fit badly together, as beside a bent ridge."""
        own = draws[self.likelihood.free]
        medians = own.median().to_numpy()
        if self.likelihood(medians[None])[0] >= draws[TOTAL].quantile(TYPICAL):
            return medians, True
        return own.to_numpy()[((own.rank(pct=True) - 0.5) ** 2).sum(axis=1).argmin()], False


def r_hat(draws: Array) -> float:
    """The spread of all draws over that within runs, which are the rows: 1 if the runs agree.

    It is taken on normal scores of the ranks, and of the ranks of the distance from the median, so that heavy tails do
    not blunt it and runs of unequal width do not pass (Vehtari and others, 2021).
    """

    def of_ranks(values: Array) -> float:
        scores = ndtri((pd.Series(values.ravel()).rank().to_numpy() - 0.5) / values.size).reshape(values.shape)
        between, within = scores.mean(axis=1).var(ddof=1), scores.var(axis=1).mean()
        return float(np.sqrt(1 + between / max(within, 1e-12)))

    return max(of_ranks(draws), of_ranks(np.abs(draws - np.median(draws))))


class LogEvidence(NamedTuple):
    log_evidence: float
    std_error: float
    converged: bool


def log_evidence_of(runs: pd.DataFrame, count: int) -> LogEvidence:
    """Each run's evidence is unbiased, so they are averaged before the log is taken. A run without rows found none."""
    by_run = runs.groupby("run")["log_evidence"].first().to_numpy(float)
    if len(by_run) < count:
        return LogEvidence(-np.inf, np.nan, not len(by_run))
    error = by_run.std(ddof=1) / np.sqrt(count)
    return LogEvidence(logsumexp(by_run) - np.log(count), error, bool(error <= MOST_EVIDENCE_ERROR))


def comparison(runs: pd.DataFrame, models: Sequence[str], count: int) -> pd.DataFrame:
    """`probability` takes the models to be equally probable beforehand."""
    table = pd.DataFrame([log_evidence_of(runs[runs["model"] == name], count) for name in models])
    table.insert(0, "moved_by", list(models))
    table.insert(3, "probability", np.exp(table["log_evidence"] - logsumexp(table["log_evidence"])))
    return table
