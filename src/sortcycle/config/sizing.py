"""How work is split among jobs, and the memory and time that each asks a cluster for.

The coefficients are rounded up from `benchmarks/job_costs.py` and `benchmarks/capital_speed.py`. They never
affect a result.
"""

from __future__ import annotations

from math import ceil
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from sortcycle.config.schema import Settings

SECONDS_PER_SHARD = 10  # of work, against about one second to start a job
MOST_SHARDS = 1000
MAX_CELLS = 25_000_000  # of any one matrix that a job holds: 200 MB
MEMORY_MARGIN, TIME_MARGIN = 1.5, 5
REMEDY_SEARCHES = 100  # for what would mend a fit that fails
PROFILE_SEARCHES = 168  # for each free parameter, at most


class Cost(NamedTuple):
    megabytes: float
    seconds: float


class Request(NamedTuple):
    megabytes: int
    minutes: int


SMALL_JOB = Cost(100, 5)  # one that belongs to no scenario


def _capital_seconds(s: Settings) -> float:
    """For solving the household and simulating at one parameter vector, if a target needs that."""
    if not s.targets_capital:
        return 0
    return 3e-4 + 5e-6 * s.shocks.states**2 + 6e-8 * s.simulation.periods * (1 + s.data.detrend.parts)


def _search_seconds(s: Settings) -> float:
    """For one local search."""
    states, parts = s.shocks.states, s.data.detrend.parts
    new_chains = 4e-4 + 6e-6 * parts * states**2 if s.estimation.frees_transitions else 0
    each = 4e-5 + 4e-6 * states + 1e-8 * (states * parts) ** 2 + new_chains
    if s.estimation.moments == "sample":
        each += 0.05 if s.estimation.frees_transitions else 0.01
    return len(s.estimation.free) * each + 25 * (len(s.estimation.free) + 1) * _capital_seconds(s)


def _household_seconds(s: Settings) -> float:
    return 0.01 + 0.002 * s.shocks.states + 3e-5 * s.shocks.states**2


def _path(s: Settings) -> Cost:
    """For filtering the indicators of the states along the simulated path, and for a batch of economies on it."""
    periods, states = s.simulation.periods, s.shocks.states
    cells = periods * states * s.data.detrend.parts
    economies = 60 + 1e-3 * states**2 + 2e-4 * periods if s.targets_capital else 0
    return Cost(3e-5 * cells + 2e-4 * periods + economies, 1e-7 * cells + 2e-6 * periods + 5 * _capital_seconds(s))


def _draw_seconds(s: Settings) -> float:
    """For solving, simulating and pricing the economy at one draw."""
    return 3 * _household_seconds(s) + 3e-7 * s.simulation.periods


def _shards(setting: int | str, items: int, seconds: float) -> int:
    wanted = ceil(items * seconds / SECONDS_PER_SHARD) if setting == "auto" else int(setting)
    return max(min(wanted, items, MOST_SHARDS), 1)


def search_shards(s: Settings) -> int:
    return _shards(s.estimation.shards, s.estimation.starts, _search_seconds(s))


def bootstrap_shards(s: Settings) -> int:
    bootstrap = s.inference.bootstrap
    inverting = 0.01 if s.estimation.frees_transitions and bootstrap.method == "model" else 0
    searches = bootstrap.starts * (_search_seconds(s) + inverting) if s.has_bootstrap else 0
    return _shards(bootstrap.shards, bootstrap.draws, max(searches, _draw_seconds(s) / 3))


def _outcome_megabytes(s: Settings) -> float:
    return 3e-4 * len(s.shocks.active) * (s.irf.horizon + 1) * s.inference.bootstrap.draws


def _error_seconds(s: Settings) -> float:
    return 50 * len(s.estimation.free) * _capital_seconds(s) if s.targets_capital else 2000 * _search_seconds(s)


# What each kind of job needs beyond starting Python and its libraries. The declarations in steps/plan name them.


def reading(s: Settings) -> Cost:
    """Reading results, and writing figures or tables."""
    return Cost(3e-4 * s.estimation.starts, 5)


def drawing_starts(s: Settings) -> Cost:
    path, starts = _path(s), s.estimation.starts
    return Cost(path.megabytes + 2e-4 * starts, path.seconds + 0.1 * _search_seconds(s) * starts)


def searching(s: Settings) -> Cost:
    path, starts = _path(s), s.estimation.starts
    searches = starts / search_shards(s) + 0.1 * starts
    return Cost(path.megabytes + 7e-4 * starts, path.seconds + _search_seconds(s) * searches)


def searching_alone(s: Settings) -> Cost:
    """With no shards, as a point of a sweep does."""
    return Cost(searching(s).megabytes, _path(s).seconds + _search_seconds(s) * s.estimation.starts)


def selecting(s: Settings) -> Cost:
    megabytes, seconds = searching(s)
    return Cost(megabytes, seconds + REMEDY_SEARCHES * _search_seconds(s))


def inferring(s: Settings) -> Cost:
    path, profiles = _path(s), PROFILE_SEARCHES * len(s.estimation.free) * _search_seconds(s)
    return Cost(path.megabytes + 3e-4 * s.estimation.starts, path.seconds + _error_seconds(s) + profiles)


def redrawing(s: Settings) -> Cost:
    path, bootstrap = _path(s), s.inference.bootstrap
    searches = bootstrap.starts * bootstrap.draws / bootstrap_shards(s)
    return Cost(
        path.megabytes + 3e-4 * s.estimation.starts + 5e-4 * searches + 1e-3 * bootstrap.draws,
        path.seconds + _search_seconds(s) * searches + _error_seconds(s),
    )


def varying_boom_wedge(s: Settings) -> Cost:
    return Cost(3e-4 * s.estimation.starts, 200 * _search_seconds(s))


def simulating(s: Settings) -> Cost:
    periods = s.simulation.periods
    megabytes = 2e-3 * s.shocks.states**2 + 3e-4 * s.estimation.starts + 4e-4 * periods
    return Cost(megabytes, 2 * _household_seconds(s) + 5e-6 * periods)


def solving_draws(s: Settings) -> Cost:
    megabytes = 100 + 2e-3 * s.shocks.states**2 + _outcome_megabytes(s) + 8e-4 * s.simulation.periods
    return Cost(megabytes, _draw_seconds(s) * (s.inference.bootstrap.draws / bootstrap_shards(s) + 12))


def describing_cycle(s: Settings) -> Cost:
    return Cost(solving_draws(s).megabytes, 26 * _draw_seconds(s) + 1.5e-5 * s.simulation.periods)


def panel(s: Settings) -> Cost:
    return Cost(200 + 4e-4 * s.simulation.periods, s.panel.periods * (3e-3 + 4e-6 * s.panel.firms))


def request(cost: Cost) -> Request:
    """With room for Snakemake itself and for a slower machine."""
    return Request(ceil(MEMORY_MARGIN * (400 + cost.megabytes)), ceil(TIME_MARGIN * (30 + cost.seconds) / 60))
