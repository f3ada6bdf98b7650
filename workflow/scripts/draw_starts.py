from job import Job

from sortcycle.estimation.moments import MomentFunction
from sortcycle.estimation.starts import draw_starts

with Job() as job:
    job.write(points=draw_starts(MomentFunction(job.settings)))
