from job import Job

from sortcycle.dynamics.panel import firm_panel
from sortcycle.store import write_pieces

with Job() as job:
    pieces = firm_panel(job.settings, job.read("parameters"), job.read("simulation"))
    write_pieces(job.output.panel, pieces, job.provenance)
