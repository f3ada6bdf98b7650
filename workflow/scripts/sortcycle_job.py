"""Every script imports this first. Most jobs are short, so it keeps their start and their end quick."""

import atexit
import gc

gc.set_threshold(200_000)  # collecting garbage while the libraries load would take a fifth of a short job
atexit.register(gc.freeze)  # and so would collecting it on the way out

from sortcycle.workflow.job import job_of  # noqa: E402

__all__ = ["job_of"]
