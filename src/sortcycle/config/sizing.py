"""How work is split among jobs, and the memory and time that each asks a cluster for.

The coefficients are rounded up from `benchmarks/job_costs.py` and `benchmarks/capital_speed.py`. They never
affect a result.
"""

from math import ceil
from typing import NamedTuple

from sortcycle.config.schema import Settings

SECONDS_PER_SHARD = 10  # of work, against about one second to start a job
MOST_SHARDS = 1000
MEMORY_MARGIN, TIME_MARGIN = 1.5, 5
REMEDY_SEARCHES = 100  # for what would mend a fit that fails
PROFILE_SEARCHES = 168  # for each free parameter, at most


class Cost(NamedTuple):
    megabytes: float
    seconds: float


class Request(NamedTuple):
    megabytes: int
    minutes: int


def _capital_seconds(s: Settings) -> float:
    """For solving the household and simulating at one parameter vector, if a target needs that."""
    path = 6e-8 * s.simulation.periods * (1 + s.data.detrend.parts)
    return (3e-4 + 5e-6 * s.shocks.states**2 + path) * s.targets_capital


def _search_seconds(s: Settings) -> float:
    """For one local search."""
    states, parts = s.shocks.states, s.data.detrend.parts
    new_chains = (4e-4 + 6e-6 * parts * states**2) * s.estimation.frees_transitions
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
    economies = (60 + 1e-3 * states**2 + 2e-4 * periods) * s.targets_capital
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
    inverting = 0.01 * s.estimation.frees_transitions * (bootstrap.method == "model")
    seconds = max(bootstrap.starts * (_search_seconds(s) + inverting) * s.has_bootstrap, _draw_seconds(s) / 3)
    return _shards(bootstrap.shards, bootstrap.draws, seconds)


def expected_cost(rule: str, s: Settings) -> Cost:
    """What a job needs beyond starting Python and its libraries."""
    path, starts, periods = _path(s), s.estimation.starts, s.simulation.periods
    draws, search = s.inference.bootstrap.draws, _search_seconds(s)
    own_starts, own_draws = starts / search_shards(s), draws / bootstrap_shards(s)
    own_searches = own_draws * s.inference.bootstrap.starts
    outcomes = 3e-4 * len(s.shocks.active) * (s.irf.horizon + 1) * draws
    household, household_seconds = 2e-3 * s.shocks.states**2, _household_seconds(s)
    errors = 50 * len(s.estimation.free) * _capital_seconds(s) if s.targets_capital else 2000 * search
    profiles = PROFILE_SEARCHES * len(s.estimation.free) * search
    sampling = Cost(300, 30)
    searching = Cost(path.megabytes + 7e-4 * starts, path.seconds + search * (own_starts + 0.1 * starts))
    redrawing = Cost(
        path.megabytes + 3e-4 * starts + 5e-4 * own_searches + 1e-3 * draws,
        path.seconds + search * own_searches + errors,
    )
    solving = Cost(100 + household + outcomes + 8e-4 * periods, _draw_seconds(s) * (own_draws + 12))
    costs = {
        "draw_starts": Cost(path.megabytes + 2e-4 * starts, path.seconds + 0.1 * search * starts),
        "search_starts": searching,
        "select_estimate": Cost(searching.megabytes, searching.seconds + REMEDY_SEARCHES * search),
        "sample_posterior": sampling,
        "summarise_posterior": sampling,
        "infer_errors": Cost(path.megabytes + 3e-4 * starts, path.seconds + errors + profiles),
        "bootstrap_draws": redrawing,
        "summarise_bootstrap": redrawing,
        "vary_boom_wedge": Cost(3e-4 * starts, 200 * search),
        "simulate_economy": Cost(household + 3e-4 * starts + 4e-4 * periods, 2 * household_seconds + 5e-6 * periods),
        "solve_draws": solving,
        "bound_responses": solving,
        "describe_cycle": Cost(solving.megabytes, 26 * _draw_seconds(s) + 1.5e-5 * periods),
        "simulate_panel": Cost(200 + 4e-4 * periods, s.panel.periods * (3e-3 + 4e-6 * s.panel.firms)),
        "estimate_point": sampling if s.by_likelihood else Cost(searching.megabytes, path.seconds + search * starts),
    }
    return costs.get(rule, Cost(3e-4 * starts, 5))  # the rest read results and write figures or tables


def request(rule: str, s: Settings | None) -> Request:
    """With room for Snakemake itself and for a slower machine. A job that belongs to no scenario is a small one."""
    cost = expected_cost(rule, s) if s else Cost(100, 5)
    return Request(ceil(MEMORY_MARGIN * (400 + cost.megabytes)), ceil(TIME_MARGIN * (30 + cost.seconds) / 60))
