from job import Job

from sortcycle.data.cycles import detrended, observations, wage_cycle

with Job() as job:
    series = job.series()
    job.write(
        observations=observations(series),
        detrended=detrended(job.settings, series),
        wage_cycle=wage_cycle(job.settings, series),
    )
