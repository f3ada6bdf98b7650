from job import Job

from sortcycle.estimation.criterion import build_criterion
from sortcycle.estimation.inference import Inference
from sortcycle.estimation.profiles import objective_profiles
from sortcycle.estimation.search import estimate_of, initial_points

with Job() as job:
    free, sample, starts = job.settings.estimation.free, job.read("sample"), job.read("starts")
    criterion = build_criterion(job.settings, job.read("targets"), sample)
    inference = Inference(criterion, estimate_of(starts, free), sample)
    job.write(
        identification=inference.identification.table(),
        profiles=objective_profiles(criterion, inference.theta, initial_points(starts, free)),
        sensitivity=inference.sensitivities(),
        standard_errors=inference.standard_errors(),
        moment_covariance=inference.moment_covariances(),
        j_test=inference.j_test(),
    )
