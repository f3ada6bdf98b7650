"""The maximum of the likelihood, and the highest that it can be at each z_bar."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.exact import ExactProblem
from sortcycle.estimation.likelihood.maximum import maximise

STARTS = 3  # for the maximum: the most likely draws
RANKS = np.linspace(0.02, 0.98, 13)  # of the profile's points under the prior of z_bar
FOUND, NOT_FOUND = "converged", "no maximum found"


def profile(problem: ExactProblem, scores: Array, values: Array) -> pd.DataFrame:
    """A row for the maximum, which `is_maximum` marks, and one for each z_bar if that is free, in order of z_bar.

    The searches start from posterior draws, given as `scores` with their log likelihoods, and stay within the priors'
    ranges. The priors' shapes play no part. They are local searches on purpose: the density is unbounded where the
    model's floor touches the lowest labor share, and that spike is no estimate.
    """
    likelihood, size = problem.likelihood, scores.shape[1]
    starts, points = scores[np.argsort(-values)[:STARTS]], np.zeros(STARTS, int)
    is_z_bar = np.array([name == "z_bar" for name in likelihood.free])
    if is_z_bar.any():
        for point, score in enumerate(ndtri(RANKS), start=1):
            near = np.argsort(np.abs(scores[:, is_z_bar][:, 0] - score))[:20]
            own = np.where(is_z_bar, score, scores[near[np.argsort(-values[near])[:2]]])
            starts, points = np.vstack([starts, own]), np.append(points, [point] * len(own))
    spread = np.cov(scores.T).reshape(size, size) + 1e-8 * np.eye(size)
    found = maximise(problem.at_scores, starts, spread, np.outer(points > 0, is_z_bar))

    ranked = np.lexsort((-found.values, ~found.converged, points))
    best = ranked[np.unique(points[ranked], return_index=True)[1]]
    theta = problem.priors.values(found.points[best])
    with np.errstate(all="ignore"):
        average = likelihood.average_year(theta, likelihood.history(theta).shock.mean(axis=0))
        table = pd.DataFrame(theta, columns=likelihood.free).assign(
            z_bar=likelihood.parameters(theta).z_bar,
            log_likelihood_with_targets=found.values[best],
            log_likelihood=replace(likelihood, measurements={})(theta),
            z_share=likelihood.share(theta),
            var_log_tfpr=average.var_log_tfpr,
        )
    table.loc[~found.converged[best], table.columns != "z_bar"] = np.nan
    table = table.assign(status=np.where(found.converged[best], FOUND, NOT_FOUND), is_maximum=points[best] == 0)
    return table[["z_bar", *table.columns.drop("z_bar")]].sort_values("z_bar", ignore_index=True)
