"""Identification, standard errors and the bootstrap."""

from sortcycle.estimation import bootstrap
from sortcycle.estimation.inference import Inference, conditioning
from sortcycle.estimation.profiles import objective_profiles
from sortcycle.estimation.search import estimate_of, initial_points, share_of
from sortcycle.notes import add_note
from sortcycle.steps.problem import criterion, data_terms, target_covariance
from sortcycle.steps.scenario import Scenario, Tables


def inference(r: Scenario) -> Inference:
    theta = estimate_of(r["starts"], r.settings.estimation.free)
    return Inference(r.shared(criterion), theta, r.shared(data_terms), r.shared(target_covariance))


def infer_errors(r: Scenario) -> Tables:
    found, s = r.shared(inference), r.settings
    return {
        "identification": found.identification.table(),
        "sensitivity": found.sensitivities(),
        "standard_errors": found.standard_errors(s.inference.level),
        "moment_covariance": found.moment_covariances(),
        "j_test": found.j_test(s.inference.j_test, s.estimation.weights == "optimal", s.inference.small_sample),
    }


def profile_objective(r: Scenario) -> Tables:
    starts, free = r["starts"], r.settings.estimation.free
    return {
        "profiles": objective_profiles(r.shared(criterion), estimate_of(starts, free), initial_points(starts, free))
    }


def bootstrap_draws(r: Scenario, shard: int, shards: int) -> Tables:
    s = r.settings
    own = s.inference.bootstrap
    length = s.inference.bandwidth if own.block_length == "auto" else own.block_length
    blocks = bootstrap.Blocks(r.shared(data_terms), length, s.inference.small_sample, s.seed)
    draws = share_of(own.draws, shard, shards)
    return {"draws": bootstrap.bootstrap_shard(r.shared(criterion), blocks, r["starts"], draws, own.starts)}


def summarise_bootstrap(r: Scenario) -> Tables:
    found, draws = r.shared(inference), bootstrap.gather_draws(r.shards("draws"))
    intervals = bootstrap.parameter_intervals(found.identification, draws, r.settings.inference.level)
    if text := conditioning(found.criterion.moments, found.terms):
        add_note(intervals, "note", text)
    return {"bootstrap": draws, "intervals": intervals}


def bound_responses(r: Scenario) -> Tables:
    level = r.settings.inference.level
    return {"irf_bands": bootstrap.response_bands(r["irf"], r.shards("responses"), r["bootstrap"], level)}
