from job import Job

from sortcycle.estimation.bootstrap import gather_draws, parameter_intervals, response_bands
from sortcycle.estimation.identification import Identification
from sortcycle.estimation.moments import MomentFunction
from sortcycle.estimation.search import estimate_of

with Job() as job:
    moments, draws = MomentFunction(job.settings), gather_draws(job.read_all("draws"))
    identification = Identification(moments, estimate_of(job.read("starts"), moments.free))
    job.write(
        bootstrap=draws,
        intervals=parameter_intervals(identification, draws),
        irf_bands=response_bands(job.read("irf"), job.read_all("responses"), draws, job.settings.inference.level),
    )
