"""A scenario's experiments: their paths, their effects and their welfare, with intervals from the draws."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.experiments import MOST_CELLS, PRESENT
from sortcycle.dynamics.experiments.outcomes import GAINS, IN_PERCENT, Outcome, Solver, changes
from sortcycle.dynamics.experiments.paths import same
from sortcycle.errors import SortcycleError
from sortcycle.estimation.cycle.bands import beyond, outcome_bands
from sortcycle.methods.estimator import estimator
from sortcycle.notes import Note, add_notes, each_once, notes_in
from sortcycle.notes import experiments as notes
from sortcycle.steps.plan.kinds import DRAWS, FREE_PARAMETER, all_hold
from sortcycle.steps.problem import moment_function
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import economy

IN_UNITS_OF_TYPES = ("z", "z_k", "lambda_theta", "lambda_x")
DRAWS_AT_ONCE, YEARS_AT_ONCE = 100, 20_000  # the second counts the years of all those draws
ENDS = ["lower", "upper"]


def solvers(r: Scenario) -> dict[str, Solver]:
    """For `r.shared`. Each has been solved at the estimates. The name of an experiment from Python is empty."""
    found = {name: Solver(experiment, r.shared(economy)) for name, experiment in r.settings.experiments.items()}
    for name, solver in found.items():
        try:
            _ = solver.at_estimate
        except SortcycleError as error:
            raise type(error)(f"experiments.{name}: {error}" if name else str(error)) from None
    return found


def _notes_on_units(name: str, solver: Solver, values: Mapping[str, Array]) -> Iterator[Note]:
    paths, p = solver.paths, solver.economy.p
    moves = {variable: path[1:] != path[0] for variable, path in values.items()}
    if moves["psi"].any():
        given = [paths["lambda_x"][year] for year in np.flatnonzero(moves["psi"])] if "lambda_x" in paths else []
        held = all(term.of == PRESENT for term in given)
        yield notes.scale_held_fixed(name) if held else notes.scale_not_held(name)
    if levels := [each for each in IN_UNITS_OF_TYPES if any(t.factor and not t.of for t in paths.get(each, ()))]:
        yield notes.level_in_units(name, levels, float(p.lambda_x), float(p.lambda_theta))
    if exponents := [each for each in ("alpha", "gamma") if moves[each].any()]:
        yield notes.exponent_moved(name, exponents)


def _notes(name: str, solver: Solver, values: Mapping[str, Array]) -> Iterator[Note]:
    paths, p, shocks, outcome = solver.paths, solver.economy.p, solver.economy.shocks, solver.at_estimate
    yield from _notes_on_units(name, solver, values)
    for variable, terms in paths.items():
        if values[variable][0] == 0 and any(term.of == PRESENT and term.factor != 1 for term in terms):
            yield notes.multiple_of_zero(name, variable)
    in_recession = any(term.of == "z_h" for term in paths.get("z", ()))
    if in_recession and "z_k" not in paths and not same(p.z_k_h, p.z_k_l):
        yield notes.capital_wedge_at_rest(name)
    if shocks.random_walk and p.growth_A and not solver.experiment.growth:
        yield notes.growth_left_out(name, float(p.growth_A))
    if len(years := np.flatnonzero(outcome.path["investment"][0] < 0)):
        yield notes.capital_eaten(name, years.tolist())
    if outcome.gains["gain"][0] * outcome.gains["gain_rebated"][0] < 0:
        yield notes.gains_disagree(name)


def _spells(solver: Solver, values: Mapping[str, Array]) -> dict[str, list[dict[str, Any]]]:
    """By what the experiment moves, the runs of years with one value."""

    def runs(name: str) -> Iterator[dict[str, Any]]:
        for term, years in groupby(range(len(solver.paths[name])), key=solver.paths[name].__getitem__):
            year = next(years)
            yield {"year": year, "value": float(values[name][1 + year])} | term._asdict()

    return {name: list(runs(name)) for name in solver.paths if name in solver.experiment.paths or values[name].any()}


def _by_year(levels: Mapping[str, Mapping[str, Array]]) -> pd.DataFrame:
    """From the columns of each experiment."""
    years = [own["output"].shape[1] for own in levels.values()]
    table = pd.DataFrame(np.hstack([np.vstack(list(own.values())) for own in levels.values()]).T)
    table.columns = list(next(iter(levels.values())))
    table.insert(0, "year", np.concatenate([np.arange(count) for count in years]))
    table.insert(0, "experiment", np.repeat(list(levels), years))
    return table


def run_experiments(r: Scenario) -> Tables:
    solved = r.shared(solvers)
    paths = _by_year({name: solver.at_estimate.path for name, solver in solved.items()})
    baselines = _by_year({name: solver.at_estimate.baseline for name, solver in solved.items()})
    paths.attrs["spells"] = {}
    for name, solver in solved.items():
        values = {variable: path[0] for variable, path in solver.values(solver.parameters()).items()}
        paths.attrs["spells"][name] = _spells(solver, values)
        add_notes(paths, _notes(name, solver, values))
    return {"experiments": paths, "experiment_baselines": baselines}


def _flat(outcome: Outcome) -> Array:
    """For each economy, its gains and then each variable's changes by year."""
    return np.column_stack([*outcome.gains.values(), *changes(outcome).values()])


def _at_points(solver: Solver, free: list[str], points: Array) -> tuple[Array, dict[int, SortcycleError]]:
    """(`_flat` at each row of `points`, the rows at which the experiment fails)."""
    years = max(solver.years, *map(len, solver.paths.values()))
    size = min(DRAWS_AT_ONCE, YEARS_AT_ONCE // years)
    values, failures = np.empty((len(points), _flat(solver.at_estimate).size)), dict[int, SortcycleError]()
    for first in range(0, len(points), size):
        outcome = solver.at_draws(dict(zip(free, points[first : first + size].T, strict=True)))
        values[first : first + size] = _flat(outcome)
        failures |= {first + row: error for row, error in outcome.failures.items()}
    return values, failures


def _bands(r: Scenario, name: str, solver: Solver) -> pd.DataFrame:
    """One row for each number of `_flat`. Very many draws of a very long path are thinned to fit the memory."""
    s, free, estimate = r.settings, r.settings.estimation.free, _flat(solver.at_estimate)[0]
    if not all_hold((FREE_PARAMETER, DRAWS), s):
        return pd.DataFrame({"value": estimate, "lower": np.nan, "upper": np.nan})
    draws = r.shared(estimator).draws()
    draws = draws.iloc[:: 1 + len(draws) * len(estimate) // MOST_CELLS]
    values, failures = _at_points(solver, free, draws[free].to_numpy(float))
    solved = ~np.isin(np.arange(len(draws)), list(failures))

    def probe(extremes: pd.DataFrame, factor: float) -> list[Array | None]:
        theta = np.array([r.parameters[parameter] for parameter in free])
        points = beyond(r.shared(moment_function), theta, extremes[free].to_numpy(float), factor)
        further, failed = _at_points(solver, free, points)
        return [None if row in failed else found for row, found in enumerate(further)]

    table = outcome_bands(estimate, values[solved], draws[solved], s.inference.level, probe)
    if failures:
        fill_a_tail = len(failures) > len(draws) * (1 - s.inference.level) / 2
        first = str(failures[min(failures)])
        add_notes(table, [notes.unsolved_draws(name, len(failures), len(draws), first, fill_a_tail)])
    add_notes(table, r.shared(estimator).notes_on_few_draws(int(solved.sum())))
    return table.assign(value=estimate)


def bound_experiments(r: Scenario) -> Tables:
    effects, welfare, facts = [], [], []
    for name, solver in r.shared(solvers).items():
        bands = _bands(r, name, solver)
        facts.append(bands.attrs)
        gains, rest = np.split(bands[["value", *ENDS]].to_numpy(), [len(GAINS)])
        variables = np.repeat(list(changes(solver.at_estimate)), solver.years)
        unit = np.where(np.isin(variables, IN_PERCENT), "percent", "difference")
        rows = {"experiment": name, "variable": variables, "unit": unit, "year": np.arange(len(rest)) % solver.years}
        effects.append(pd.DataFrame(rows | dict(zip(["change", *ENDS], rest.T, strict=True))))
        rows = {"experiment": name, "measure": list(GAINS)}
        welfare.append(pd.DataFrame(rows | dict(zip(["value", *ENDS], gains.T, strict=True))))
    tables = {"experiment_effects": effects, "experiment_welfare": welfare}
    made = {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}
    fewest = min(facts, key=lambda attrs: attrs.get("draws", 0))
    for table in made.values():
        table.attrs = {key: fewest[key] for key in ("level", "method", "draws") if key in fewest}
        add_notes(table, each_once(note for attrs in facts for note in notes_in(attrs)))
    return made
