from job import Job

from sortcycle.dynamics.economy import build_economy
from sortcycle.dynamics.responses import dispersion_signs, impulse_responses
from sortcycle.dynamics.simulation import accuracy, simulate

with Job() as job:
    settings = job.settings
    economy = build_economy(settings, job.read("parameters"))
    path = simulate(economy, economy.shocks.path(settings.simulation.periods, settings.seed))
    irf = impulse_responses(economy, settings.irf.horizon, settings.irf.start)
    job.write(states=economy.states(), simulation=path, accuracy=accuracy(economy, path))
    job.write(irf=irf, signs=dispersion_signs(irf))
