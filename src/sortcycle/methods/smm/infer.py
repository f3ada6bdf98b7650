"""Identification, standard errors and the bootstrap."""

import pandas as pd

from sortcycle.estimation.inference import bootstrap, intervals
from sortcycle.estimation.inference.inversion import Inversion
from sortcycle.estimation.inference.sandwich import Inference
from sortcycle.estimation.moments.short_paths import Years
from sortcycle.estimation.search.multistart import edge_at, estimate_of, initial_points, share_of
from sortcycle.estimation.search.profiles import objective_profiles
from sortcycle.methods.smm import notes_on_errors
from sortcycle.notes import add_notes, attach
from sortcycle.notes import inference as notes
from sortcycle.steps.problem import criterion, data_terms, target_covariance, target_windows
from sortcycle.steps.scenario import Scenario, Tables


def inference(r: Scenario) -> Inference:
    theta = estimate_of(r["starts"], r.settings.estimation.free)
    failed = bool(r["starts"].attrs.get("missed"))
    return Inference(r.shared(criterion), theta, r.shared(data_terms), r.shared(target_covariance), failed)


def inversion(r: Scenario) -> Inversion:
    s = r.settings
    years = Years(target_windows(s, s.computed_targets))
    return Inversion(r.shared(criterion), r.shared(data_terms), years, s.quoted_errors, s.seed)


def infer_errors(r: Scenario) -> Tables:
    found, s = r.shared(inference), r.settings
    wanted, optimal = s.inference.j_test, s.estimation.weights == "optimal"
    directions, errors = found.directions(), found.standard_errors(s.inference.level)
    j_test = found.j_test(wanted, optimal, s.inference.small_sample)
    add_notes(directions, notes_on_errors.of_directions(found))
    add_notes(errors, notes_on_errors.of_errors(found, errors))
    add_notes(j_test, [notes_on_errors.of_j_test(found, j_test, wanted, optimal)])
    return {
        "identification": directions,
        "sensitivity": found.sensitivities(),
        "standard_errors": errors,
        "moment_covariance": found.moment_covariances(),
        "j_test": j_test,
    }


def profile_objective(r: Scenario) -> Tables:
    starts, free = r["starts"], r.settings.estimation.free
    return {
        "profiles": objective_profiles(r.shared(criterion), estimate_of(starts, free), initial_points(starts, free))
    }


def bootstrap_draws(r: Scenario, shard: int, shards: int) -> Tables:
    s, problem = r.settings, r.shared(criterion)
    own = s.inference.bootstrap
    draws = share_of(own.draws, shard, shards)
    if edge_at(problem.moments, estimate_of(r["starts"], s.estimation.free)):
        return {"draws": bootstrap.no_draws(problem.moments)}
    if own.method == "model":
        return {"draws": r.shared(inversion).shard(r["starts"], draws, own.starts)}
    length = s.inference.bandwidth if own.block_length == "auto" else own.block_length
    blocks = bootstrap.Blocks(r.shared(data_terms), s.quoted_errors, length, s.inference.small_sample, s.seed)
    return {"draws": bootstrap.bootstrap_shard(problem, blocks, r["starts"], draws, own.starts)}


def summarise_bootstrap(r: Scenario) -> Tables:
    found, level = r.shared(inference), r.settings.inference.level
    if found.at_edge:
        draws = bootstrap.no_draws(found.criterion.moments)
        table = intervals.no_intervals(found.criterion.moments.free, found.theta, draws, level)
        add_notes(draws, [notes.no_errors_at_edge()])
    else:
        draws = pd.concat(r.shards("draws"), ignore_index=True)
        table = intervals.parameter_intervals(found.identification, draws, level)
        add_notes(draws, [notes_on_errors.of_draws(draws)])
    if found.failed and not found.at_edge:
        add_notes(table, [notes.around_a_failure()])
        attach(draws, [notes.around_a_failure()])  # and from there to all that is computed at the draws
    else:
        add_notes(table, [notes_on_errors.what_errors_measure(found)])
    if table.attrs["method"] == "block" and found.narrowness:
        for each in (draws, table):
            add_notes(each, [notes.narrow_intervals(found.narrowness)])
    if table.attrs["method"] == "model":
        errors = found.standard_errors(level).set_index("parameter")["std_error_data"]
        add_notes(table, notes_on_errors.of_inversion(table, errors, draws.attrs["silent"]))
    return {"bootstrap": draws, "intervals": table}
