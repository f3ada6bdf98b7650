"""Many paths of the shocks, as long as the data, and each target's statistic on every one of them.

A two-state shock follows its chain. An AR(1) shock follows either its chain or the Gaussian process that its grid
stands for, whose paths are smooth in its persistence. The two differ over a few years: at a persistence of 0.98,
five points stand still in a quarter of all 36-year paths. A variable is carried off the grid by its expansion in
orthonormal polynomials of each shock, to the second degree. The terms keep their long-run means and
autocovariances, and log TFP is exactly linear in log A.

No row's value depends on the other rows, to the last bit.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import sqrt
from typing import Literal, NamedTuple

import numpy as np
import scipy

from sortcycle.arrays import Array, random_stream
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import MINIMUM_YEARS, Definition
from sortcycle.data.detrend import linear_parts, years_lost
from sortcycle.data.kernels import NO_VARIATION, aligned, from_second_moments, second_moments
from sortcycle.data.own_statistics import on_each_path
from sortcycle.errors import EstimationError
from sortcycle.model import chains
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import LAWS, Shocks

CANDIDATES_AT_ONCE = 2048
RAREST_SWITCH = 1e-3  # the least share of paths that must hold one
ROUNDING = 1e-14  # relative to a variable's size

Term = tuple[int, ...]  # a degree for each active shock
Span = tuple[int, int]  # a slice of a path's years
Form = Literal["mean", "level", "parts"]  # of a series: the last are those of `filtered_parts`


class Years(NamedTuple):
    """The first and last year of the data behind each target."""

    windows: Mapping[str, tuple[int, int]]

    @property
    def first(self) -> int:
        return min(first for first, _ in self.windows.values())

    @property
    def length(self) -> int:
        return max(last for _, last in self.windows.values()) + 1 - self.first

    def span(self, name: str) -> Span:
        """The slice of a path that stands for a target's years."""
        first, last = self.windows[name]
        return first - self.first, last + 1 - self.first

    def counted(self, definitions: Mapping[str, Definition], detrend: Detrend | None) -> set[Span]:
        """The same for each target, less the years that its filter and its lag use up."""
        spans = set()
        for name, (first, last) in self.windows.items():
            (start, stop), shift = self.span(name), definitions[name].shift
            start += shift + (years_lost(detrend) if definitions[name].filtered else 0)
            if stop - start < max(MINIMUM_YEARS, shift + 2):
                raise EstimationError(
                    f"targets.{name}: its window, {first}-{last}, leaves too few years for paths as long as the "
                    "data. Widen data.window, or the window of its series."
                )
            spans.add((start, stop - shift))
        return spans


def leading_switch(shocks: Shocks) -> str | None:
    """The shock that every path must see change state: z, or else lambda_theta."""
    return next((name for name in shocks.names if name not in shocks.autoregressive), None)


def draw_switches(
    shock: str, stays: Array, shape: tuple[int, int], seed: int, changing: Iterable[Span] = (), switches: int = 1
) -> Array:
    """Stationary paths, by (path, year), of how many of `switches` are on. Each changes in every span of `changing`.

    Each path follows one row of `stays`, a switch's chances of staying off and on, picked at random.
    """
    count, years = shape
    rng, tried = random_stream(seed, f"short paths of {shock}"), 0
    kept: list[Array] = []
    while (found := sum(map(len, kept))) < count:
        if found < RAREST_SWITCH * (tried - 10 * CANDIDATES_AT_ONCE):
            raise EstimationError(
                f"{shock} changes state in only {found} of {tried:,} paths as long as the data. Widen data.window, "
                f"or lower parameters.{' or '.join(LAWS[shock]) if (shock != 'z' or switches == 1) else 'rho_z'}."
            )
        low, high = stays[rng.integers(len(stays), size=CANDIDATES_AT_ONCE)].T
        draws, tried = rng.random((years, switches, CANDIDATES_AT_ONCE)), tried + CANDIDATES_AT_ONCE
        states = [draws[0] < (1 - low) / (2 - low - high)]
        for draw in draws[1:]:
            states.append(draw < np.where(states[-1], high, 1 - low))
        paths = np.sum(states, axis=1, dtype=float).T
        varies = [np.ptp(paths[:, first:last], axis=1) > 0 for first, last in changing]
        kept.append(paths[np.all([np.ones(len(paths), bool), *varies], axis=0)])
    return np.concatenate(kept)[:count]


def draw_innovations(shock: str, shape: tuple[int, int], seed: int) -> Array:
    """Standard normals. Sobol points set each path's cosine transform, which halves the noise of a median."""
    from scipy.fft import idct
    from scipy.stats import qmc

    count, years = shape
    sequence = qmc.Sobol(years, rng=random_stream(seed, f"short paths of {shock}"))
    normal = scipy.special.ndtri(sequence.random_base2((count - 1).bit_length())[:count] + 2.0**-31)
    return np.column_stack([normal[:, -1], idct(normal[:, :-1], norm="ortho")])


def _autoregression(innovations: Array, rho: Array | float) -> Array:
    """Stationary, with unit variance."""
    path = np.ascontiguousarray(innovations.T * np.sqrt(1 - rho * rho))
    path[0] = innovations[:, 0]
    for year in range(1, len(path)):
        path[year] += rho * path[year - 1]
    return np.ascontiguousarray(path.T)


def _std_of_square(points: int) -> float:
    """Of a standardised binomial variable with this many values."""
    return sqrt(2 - 2 / (points - 1))


@cache
def _projection(points: int) -> Array:
    """From a variable's values on a shock's grid to its coefficients on the polynomials of `Paths`."""
    if points == 2:
        return np.array([[1.0, 0.0], [-1.0, 1.0]])
    grid, chance = chains.rouwenhorst_grid(points, 0), chains.rouwenhorst_transition(points, 0)[0]
    return chance * np.array([np.ones(points), grid, (grid * grid - 1) / _std_of_square(points)])


def expansion(shocks: Shocks, values: Array) -> Array:
    """Coefficients, with an axis for the rows and one for each shock's degree, from `values` by (row, state)."""
    found = values.reshape(-1, *shocks.shape)
    for points in shocks.shape:
        found = np.vecdot(np.moveaxis(found, 1, -1).copy()[..., None, :], _projection(points))
    size = np.abs(values).max(axis=1).reshape(-1, *[1] * len(shocks.shape))
    return np.where(np.abs(found) <= ROUNDING * size, 0, found)


@cache
def _filters(years: int, detrend: Detrend | None) -> list[Array]:
    return [np.ascontiguousarray(part.T) for part in linear_parts(np.eye(years), detrend)]


def filtered_parts(paths: Array, detrend: Detrend | None) -> Array:
    """The filter's `linear_parts` of each row, by (part, path, year), each with mean 0."""
    return np.array([np.vecmat(paths, m - m.mean(axis=1, keepdims=True)) for m in _filters(paths.shape[1], detrend)])


def cycles(parts: Array) -> Array:
    """The first part, less its regression on any others, path by path."""
    outcome, *regressors = parts
    while regressors:  # Gram and Schmidt's method
        regressor = regressors.pop()
        length = np.vecdot(regressor, regressor)[:, None]
        unit = regressor / np.where(length > NO_VARIATION**2, length, np.inf)
        outcome, *regressors = (x - np.vecdot(x, unit)[:, None] * regressor for x in (outcome, *regressors))
    return outcome


def _of_cycles(moment: Definition, x: Array, y: Array) -> Array:
    """A std or a correlation on each path. A whole cycle has mean 0, which spares a std some work."""
    if moment.statistic == "std" and not moment.shift:
        return np.sqrt(np.vecdot(x, x) / (x.shape[1] - 1))
    return from_second_moments(moment.statistic, *second_moments(*aligned(x, y, moment.shift)))


class Paths:
    """`draws` has each active shock's path by (path, year): a chain's states, or a Gaussian AR(1)'s innovations.

    `p` gives the latter's persistence, under the name in `laws`, and `grids` the number of points of each AR(1)
    that follows its chain.
    """

    def __init__(
        self,
        draws: Mapping[str, Array],
        p: Parameters,
        grids: Mapping[str, int],
        years: Years,
        detrend: Detrend | None,
        laws: Mapping[str, Sequence[str]] = LAWS,
    ) -> None:
        self.years, self.detrend = years, detrend
        self.shocks: list[tuple[Array, float]] = []  # the standardised path x, and the std of x^2
        for name, draw in draws.items():
            if name in grids:
                self.shocks.append(
                    (chains.rouwenhorst_grid(grids[name], 0)[draw.astype(int)], _std_of_square(grids[name]))
                )
            elif len(laws[name]) == 1:
                self.shocks.append((_autoregression(draw, getattr(p, laws[name][0])), sqrt(2)))
            else:
                self.shocks.append((draw, 1))
        self._pieces: dict[tuple[Term, Span, Form], Array] = {}

    def _piece(self, term: Term, span: Span, form: Form) -> Array:
        """A product of polynomials of the shocks, each 1, x or standardised x^2."""
        if (term, span, form) not in self._pieces:
            product = np.ones((len(self.shocks[0][0]), span[1] - span[0]))
            for degree, (path, std_of_square) in zip(term, self.shocks, strict=True):
                if degree:
                    x = path[:, slice(*span)]
                    product *= x if degree == 1 else (x * x - 1) / std_of_square
            if form == "mean":
                product = product.mean(axis=1, keepdims=True)
            self._pieces[term, span, form] = filtered_parts(product, self.detrend) if form == "parts" else product[None]
        return self._pieces[term, span, form]

    def _combined(self, coefficients: Array, span: Span, form: Form, rows: Array | slice) -> Array:
        present = np.logical_or.reduce(coefficients != 0)
        present.flat[0] &= form != "parts"  # no filter passes the constant
        total = None
        for term in zip(*present.nonzero(), strict=True):
            part = coefficients[:, *term, None] * self._piece(term, span, form)[:, rows]
            total = part if total is None else np.add(total, part, out=total)
        return 0 * self._piece((0,) * present.ndim, span, form)[:, rows] if total is None else total

    def statistics(
        self, moments: Mapping[str, Definition], coefficients: Mapping[str, Array], rows: Array | slice = slice(None)
    ) -> Array:
        """By (moment, path). Each variable's `expansion` has one row, or one for each of the paths `rows`."""
        cycle = cache(lambda variable, span: cycles(self._combined(coefficients[variable], span, "parts", rows)))
        found: list[Array] = []
        for name, moment in moments.items():
            span = self.years.span(name)
            if moment.statistic == "mean":
                found.append(self._combined(coefficients[moment.of[0]], span, "mean", rows).ravel())
            elif moment.function:
                levels = (self._combined(coefficients[each], span, "level", rows)[0] for each in moment.of)
                found.append(
                    on_each_path(moment, [*((cycle(v, span) for v in moment.of) if moment.filtered else levels)])
                )
            else:
                found.append(_of_cycles(moment, cycle(moment.of[0], span), cycle(moment.of[-1], span)))
        return np.array(found)


def free_persistences(free: Sequence[str]) -> list[str]:
    return [name for name in free if name.startswith("rho_")]
