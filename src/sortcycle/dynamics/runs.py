"""Many economies along one path of states, with as little work as possible done period by period.

The path is cut into runs, in each of which the state stays the same. Capital after a run, and every series at
every date within it, are polynomials in x, the log capital at its start scaled to [-1, 1]. With g_s the law of
motion of x in state s, the coefficients of f(g_s(x)) are linear in those of f, which gives these polynomials for
every state and length. Only the starts of the runs are then found in turn; the dates within them are a matrix
product.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics import chebyshev
from sortcycle.dynamics.euler import Policies

LONGEST_RUN = 32
TABLE_SIZES = (8, 10, 12, 16, 24, 40, 96)
LAST_COEFFICIENT = 1e-9  # add nodes until the last coefficient is this small
TRIAL_POINTS = np.linspace(-1, 1, 25)
PERIODS_AT_ONCE = 15_000  # economies times periods: larger arrays cost page faults


class Tables(NamedTuple):
    """Polynomials in x for one period, by (economy, state, degree), on an interval that capital never leaves."""

    motion: Array  # the next x
    log_capital: Array
    log_consumption: Array
    investment: Array


def _reachable(policies: Policies) -> tuple[Array, Array]:
    """A narrower interval of log K: all states raise capital at its bottom and lower it at its top."""
    log_K = chebyshev.from_unit(TRIAL_POINTS, policies.low, policies.high)
    growth = policies.choices(TRIAL_POINTS)[1] - np.exp(log_K)
    rises, falls = (growth > 0).all(axis=1, keepdims=True), (growth < 0).all(axis=1, keepdims=True)
    low = np.where(rises, log_K, policies.low).max(axis=-1, keepdims=True)
    return low, np.where(falls, log_K, policies.high).min(axis=-1, keepdims=True)


def tabulate(policies: Policies) -> Iterator[tuple[Array, Tables]]:
    """(rows, their tables), in batches with the same number of nodes."""
    rows, (low, high) = np.arange(len(policies)), _reachable(policies)
    for size in TABLE_SIZES:
        log_K = chebyshev.from_unit(chebyshev.points(size), low[rows], high[rows])
        own = policies[rows]
        C, K_next = own.choices(chebyshev.to_unit(log_K, own.low, own.high)[:, 0])
        motion = chebyshev.to_unit(np.log(K_next), low[rows], high[rows])
        values = np.broadcast_arrays(motion, log_K, np.log(C), own.budget.investment(np.exp(log_K), K_next))
        tables = Tables(*np.array(values) @ chebyshev.to_coefficients(size))
        investment = tables.investment / np.abs(tables.investment).max(axis=(1, 2), keepdims=True)
        last = np.abs([tables.motion[..., -1], tables.log_consumption[..., -1], investment[..., -1]]).max(axis=(0, 2))
        done = (last < LAST_COEFFICIENT) | (size == TABLE_SIZES[-1])
        if done.any():
            yield rows[done], Tables(*(table[done] for table in tables))
        if not len(rows := rows[~done]):
            return


def clenshaw(coefficients: Array, x: Array) -> Array:
    """Overwrites the coefficients, whose first axis is the degree."""
    twice, (latest, previous, *earlier, constant) = x + x, coefficients[::-1]
    latest, previous = previous + twice * latest, latest
    for coefficient in earlier:
        coefficient -= previous
        coefficient += twice * latest
        latest, previous = coefficient, latest
    return constant - previous + x * latest


def take_steps(advance: Callable[[Array, Array], Array], count: int, start: Array) -> Array:
    """x before each step, by (step, economy). `advance` takes the numbers of some steps, and x before each of them.

    Stretches of the sequence advance side by side from a guess. Each is then begun again where the one before it
    ended, until it meets its own earlier trail to the last bit, which it soon does since capital forgets its start.
    The result is therefore exactly that of taking the steps one by one, however many stretches there are.
    """
    stretches = int(np.clip(4 * np.sqrt(count / len(start)), 1, count))
    steps = np.pad(np.arange(count), (0, -count % stretches)).reshape(stretches, -1).T.copy()
    trail, x = np.full((*steps.shape, len(start)), np.nan), np.tile(start, (stretches, 1))
    for step in (step for _ in range(stretches) for step in range(len(steps))):
        if (x == trail[step]).all():
            break
        trail[step], x = x, advance(steps[step], x)
        if step == len(steps) - 1:
            x = np.vstack([start, x[:-1]])
    return trail.swapaxes(0, 1).reshape(-1, len(start))[:count]


def iterate(maps: Array, sequence: Array, start: Array) -> Array:
    """The same, where step t applies the polynomial `maps[:, sequence[t]]`."""
    return take_steps(lambda steps, x: clenshaw(maps.take(sequence[steps], axis=1), x), len(sequence), start)


def _resting_point(composition: Array) -> Array:
    """The fixed point x of g. The vector of T_k(x) is the one that composition with g leaves as it is."""
    inner = composition[:, 1:, 1:]
    return np.linalg.solve(np.eye(inner.shape[-1]) - inner, composition[:, 1:, :1])[:, 0, 0]


class Runs:
    """A path of states, from the resting capital of its first state. Series cover the periods after `burn_in`."""

    def __init__(self, path: Array, states: int, burn_in: int) -> None:
        dates, changes = np.arange(len(path)), np.diff(path, prepend=-1) != 0
        self.longest = int(min(2 * len(path) // changes.sum(), LONGEST_RUN))  # longer runs are cut
        age = (dates - np.maximum.accumulate(dates * changes)) % self.longest
        firsts = np.flatnonzero(age == 0)
        self.first_state, self.periods = path[0], len(path)
        self.kinds = (np.diff(firsts, append=len(path)) - 1) * states + path[firsts]  # by length, then state
        self.by_state = np.argsort(path[firsts], kind="stable")
        borders = np.searchsorted(path[firsts][self.by_state], range(states + 1)).tolist()
        self.groups = [slice(*ends) for ends in pairwise(borders)]
        self.cells = (age * len(firsts) + np.argsort(self.by_state)[np.cumsum(age == 0) - 1])[burn_in:]

    def _starts(self, composition: Array) -> Array:
        """x at the start of each run, by (economy, run), with the runs sorted by state."""
        ends = [composition[:, :, 1:2]]
        while len(ends) < self.longest:
            ends.append(ends[-1] @ composition)
        economies, _, size, _ = composition.shape
        maps = np.array(ends).transpose(4, 0, 2, 3, 1).reshape(size, -1, economies).copy()
        return iterate(maps, self.kinds, _resting_point(composition[:, self.first_state]))[self.by_state].T

    def series(self, motion: Array, functions: Sequence[Array]) -> Iterator[tuple[slice, Array]]:
        """(rows, each function's path by (economy, function, period)), a few economies at a time.

        The law of motion and the functions are laid out as in `Tables`.
        """
        size = motion.shape[-1]
        composition = chebyshev.basis(motion @ chebyshev.at_points(size), size) @ chebyshev.to_coefficients(size)
        starts, step = self._starts(composition), 1 + PERIODS_AT_ONCE // self.periods
        aged = [np.stack(functions, axis=2)]
        while len(aged) < self.longest:
            aged.append(aged[-1] @ composition)
        within = np.stack(aged, axis=3).reshape(*motion.shape[:2], -1, size)  # economy, state, function and age, degree
        values = np.empty((within.shape[2], len(self.kinds)))  # one economy's, which stay in the processor's cache
        for first in range(0, len(starts), step):
            rows = slice(first, first + step)
            bases = chebyshev.basis(starts[rows].copy(), size)
            paths = np.empty((len(bases), len(functions), len(self.cells)))
            for basis, tables, own in zip(bases, within[rows], paths, strict=True):
                for group, table in zip(self.groups, tables, strict=True):
                    np.matmul(table, basis[:, group], out=values[:, group])
                values.reshape(len(functions), -1).take(self.cells, axis=1, out=own, mode="wrap")  # unbuffered
            yield rows, paths
