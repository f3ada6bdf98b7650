from job import Job

from sortcycle.dynamics.economy import build_economy
from sortcycle.estimation.moments import model_filter
from sortcycle.estimation.untargeted import untargeted_moments
from sortcycle.estimation.variance_shares import tfp_variance_shares

with Job() as job:
    economy = build_economy(job.settings, job.read("parameters"))
    job.write(
        untargeted=untargeted_moments(job.settings, job.read("simulation"), job.read("detrended")),
        variance_shares=tfp_variance_shares(economy.shocks, economy.equilibrium.log_tfp, model_filter(job.settings)),
    )
