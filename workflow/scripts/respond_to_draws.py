from job import Job

from sortcycle.dynamics.draws import responses_by_draw
from sortcycle.dynamics.economy import build_economy

with Job() as job:
    economy = build_economy(job.settings, job.read("parameters"))
    job.write(shard=responses_by_draw(economy, job.read("draws"), job.settings.estimation.free, job.settings.irf))
