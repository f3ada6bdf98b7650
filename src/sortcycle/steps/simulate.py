"""The household's solution, the simulated path and impulse responses."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.config.variables import NEEDS_CAPITAL
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.grid_error import GridError, grid_errors
from sortcycle.dynamics.responses import dispersion_signs, impulse_responses
from sortcycle.dynamics.simulation import accuracy, investment_has_log, measured_path, negative_investment, simulate
from sortcycle.dynamics.trend import random_walk
from sortcycle.estimation.cycle.untargeted import untargeted_moments
from sortcycle.estimation.cycle.variance_shares import tfp_variance_shares, with_random_walk
from sortcycle.model.parameters import Parameters
from sortcycle.notes import Note, add_notes
from sortcycle.notes import economy as notes
from sortcycle.notes.moments import trend_not_removed
from sortcycle.steps.notes_on_moments import add_moment_notes
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.shocks import shocks_of


def economy(r: Scenario) -> Economy:
    s, p = r.settings, Parameters(**r.parameters)
    return Economy(p, shocks_of(s, p), s.household.rebate_wedges, s.measures)


def model_sample(r: Scenario) -> pd.DataFrame:
    """Every variable after the burn-in, measured as in the data."""
    return measured_path(r.shared(economy), r["simulation"].iloc[r.settings.simulation.burn_in :])


def grid_notes(grids: list[GridError]) -> Iterator[Note]:
    for grid in grids:
        if grid.coarse:
            yield notes.coarse_grid(grid.shock, grid.points, grid.error)
        if grid.too_low:
            yield notes.wedge_too_low(grid.shock, grid.lost)


def simulate_economy(r: Scenario) -> Tables:
    s, solved = r.settings, r.shared(economy)
    log_A = random_walk(solved.p, s.simulation.periods, s.seed) if solved.shocks.random_walk else None
    path = simulate(solved, solved.shocks.path(s.simulation.periods, s.seed), log_A)
    if not investment_has_log(kept := path.iloc[s.simulation.burn_in :]):
        add_notes(path, [notes.negative_investment(*negative_investment(kept))])
    irf = impulse_responses(solved, s.irf.horizon, s.irf.start)
    tables = {"states": solved.states(), "simulation": path, "accuracy": accuracy(solved, path)}
    tables |= {"irf": irf, "signs": dispersion_signs(irf)}
    if solved.shocks.continuous:
        tables["states"].attrs["phases"] = solved.by_phase()
    grids = grid_errors(solved)
    tables["accuracy"]["chain_error"] = max((grid.error for grid in grids), default=np.nan)
    for name in ("accuracy", "simulation", "irf"):
        add_notes(tables[name], grid_notes(grids))
    return tables


def grid_caveats(s: Settings, p: Parameters) -> list[Note]:
    """For an estimate that rests on the grid of a continuous wedge."""
    return list(grid_notes(grid_errors(Economy(p, shocks_of(s, p), measures=s.measures))))


def trending(r: Scenario, table: pd.DataFrame) -> list[str]:
    """The variables whose moments do not exist, because the filter leaves a random walk in them. `table` is warned."""
    detrend = r.settings.model_filter
    if not r.shared(economy).shocks.random_walk or (detrend and detrend.method != "linear"):
        return []
    add_notes(table, [trend_not_removed()])
    return ["tfp", *NEEDS_CAPITAL]


def compare_untargeted(r: Scenario) -> Tables:
    s, solved = r.settings, r.shared(economy)
    definitions = s.definitions(name for name in s.untargeted if name not in s.targets)
    untargeted = untargeted_moments(definitions, r.shared(model_sample), s.model_filter, r["detrended"], s.data.detrend)
    wandering = set(trending(r, untargeted))
    if solved.shocks.random_walk:  # which also leaves their levels with no mean
        for row, moment in enumerate(definitions.values()):
            if (wandering if moment.statistic != "mean" else {"tfp", *NEEDS_CAPITAL}).intersection(moment.of):
                untargeted.loc[row, "model"] = np.nan
    add_moment_notes(s, untargeted, untargeted.dropna()["moment"].tolist())
    shocks, log_tfp = solved.shocks, solved.measured("tfp")
    if shocks.random_walk:
        shocks, log_tfp = with_random_walk(shocks, solved.p, log_tfp)
    shares = tfp_variance_shares(shocks, log_tfp, s.model_filter)
    return {"untargeted": untargeted, "variance_shares": shares}
