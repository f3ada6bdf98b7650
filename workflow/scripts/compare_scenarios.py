from pathlib import Path

from job import Job

from sortcycle.reporting.results import Results
from sortcycle.reporting.revision import write_revision

with Job() as job:
    old, new = (
        Results(job.wildcards[side], job.scenarios[job.wildcards[side]], job.input[side]) for side in ("old", "new")
    )
    write_revision(old, new, Path(job.output.revision), job.provenance)
