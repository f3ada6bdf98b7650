"""The household's solution, the simulated path and impulse responses."""

import pandas as pd

from sortcycle.dynamics.draws import responses_by_draw
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.responses import dispersion_signs, impulse_responses
from sortcycle.dynamics.simulation import accuracy, measured_path, simulate
from sortcycle.dynamics.trend import random_walk
from sortcycle.estimation.cycle.untargeted import untargeted_moments
from sortcycle.estimation.cycle.variance_shares import tfp_variance_shares
from sortcycle.model.parameters import Parameters
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.shocks import shocks_of


def economy(r: Scenario) -> Economy:
    s, p = r.settings, Parameters(**r.parameters)
    return Economy(p, shocks_of(s, p), s.household.rebate_wedges, s.measures)


def model_sample(r: Scenario) -> pd.DataFrame:
    """Every variable after the burn-in, measured as in the data."""
    return measured_path(r.shared(economy), r["simulation"].iloc[r.settings.simulation.burn_in :])


def simulate_economy(r: Scenario) -> Tables:
    s, solved = r.settings, r.shared(economy)
    log_A = random_walk(solved.p, s.simulation.periods, s.seed) if solved.shocks.random_walk else None
    path = simulate(solved, solved.shocks.path(s.simulation.periods, s.seed), s.simulation.burn_in, log_A)
    irf = impulse_responses(solved, s.irf.horizon, s.irf.start)
    tables = {"states": solved.states(), "simulation": path, "accuracy": accuracy(solved, path)}
    return tables | {"irf": irf, "signs": dispersion_signs(irf)}


def compare_untargeted(r: Scenario) -> Tables:
    s, solved = r.settings, r.shared(economy)
    definitions = s.definitions(name for name in s.untargeted if name not in s.targets)
    untargeted = untargeted_moments(definitions, r.shared(model_sample), s.model_filter, r["detrended"], s.data.detrend)
    shares = tfp_variance_shares(solved.shocks, solved.measures.of(solved.equilibrium, "tfp"), s.model_filter)
    return {"untargeted": untargeted, "variance_shares": shares}


def respond_to_draws(r: Scenario, shard: int, shards: int) -> Tables:
    s = r.settings
    return {
        "responses": responses_by_draw(r.shared(economy), r["draws"], s.estimation.free, s.irf.horizon, s.irf.start)
    }
