"""Households solved from the solution of a neighbour, their anchor, which many of them share.

An anchor is solved from no guess, and remembered. Its Jacobian is factored once, and then serves every Newton
step of every household near it. The caller derives each anchor from its household alone, so that no result
depends on what else is solved, or was solved before.
"""

from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.collocation import EULER_AIM, Solution, slices, solve_households
from sortcycle.dynamics.euler import Budget, Euler, Policies

LAST_RESIDUAL = 1e-9  # the step from here leaves only rounding error, so policies are smooth in the parameters
MOST_STEPS = 5
STATES_REMEMBERED = 50_000


def _by_size(budget: Budget, solutions: list[Solution], rows: Array) -> Iterator[tuple[Array, Policies]]:
    """These rows, in batches with the same number of nodes."""
    sizes = np.array([solutions[row].coefficients.shape[1] for row in rows])
    for size in np.unique(sizes):
        own = rows[sizes == size]
        low, high, coefficients, *_ = map(np.array, zip(*(solutions[row] for row in own), strict=True))
        yield own, Policies(budget[own], low[:, None, None], high[:, None, None], coefficients)


def _polish(anchors: Policies, labels: Array, budget: Budget) -> tuple[Array, Array]:
    """The coefficients for `budget`, and which converged. Anchors with the same label are the same."""
    _, distinct, which = np.unique(labels, return_index=True, return_inverse=True)
    linearised = Euler(anchors[distinct])
    steps = [linearised.newton(i) for i in range(len(distinct))]
    policies = replace(anchors, budget=budget, coefficients=anchors.coefficients.copy())
    rows, converged = np.arange(len(labels)), np.zeros(len(labels), bool)
    for _ in range(MOST_STEPS):
        residuals = Euler(policies[rows]).residual
        policies.coefficients[rows] += [steps[i](residual) for i, residual in zip(which[rows], residuals, strict=True)]
        converged[rows] = np.abs(residuals).max(axis=1) < LAST_RESIDUAL
        if not len(rows := np.flatnonzero(~converged)):
            break
    return policies.coefficients, converged


class WarmSolver:
    """For batches of households that all face one chain."""

    def __init__(self) -> None:
        self._known: OrderedDict[bytes, Solution] = OrderedDict()

    def _solve_anchors(self, anchors: Budget) -> tuple[list[Solution], Array]:
        """Each row's anchor solved, and a label that equal anchors share."""
        keys = [row.tobytes() for row in np.concatenate(list(anchors.own.values()), axis=1)]
        labels = {key: row for row, key in enumerate(keys)}
        new = {key: row for key, row in labels.items() if key not in self._known}
        self._known.update(zip(new, solve_households(anchors[np.fromiter(new.values(), int)]), strict=True))
        solutions = [self._known[key] for key in keys]
        while len(self._known) * len(anchors.transition) > STATES_REMEMBERED:
            self._known.popitem(last=False)
        return solutions, np.array([labels[key] for key in keys])

    def __call__(self, budget: Budget, anchors: Budget) -> Iterator[tuple[Array, Policies]]:
        """(rows, their policies), in batches. The households that `solve_household` would refuse are left out.

        One whose anchor misses the aim for Euler errors, or is of no help, is solved and checked by itself.
        """
        solutions, labels = self._solve_anchors(anchors)
        alone = np.array([not found.euler_error < EULER_AIM for found in solutions], bool)
        for rows, policies in _by_size(anchors, solutions, np.flatnonzero(~alone)):
            for part in slices(*policies.coefficients.shape):
                coefficients, converged = _polish(policies[part], labels[rows[part]], budget[rows[part]])
                alone[rows[part]] = ~converged
                for row, own in zip(rows[part], coefficients, strict=True):
                    solutions[row] = solutions[row]._replace(coefficients=own)
        for row, found in zip(np.flatnonzero(alone), solve_households(budget[alone]), strict=True):
            solutions[row] = found
        return _by_size(budget, solutions, np.flatnonzero([found.accepted for found in solutions]))
