import os

os.environ.setdefault("OMP_NUM_THREADS", "1")  # as in the workflow's jobs; test workers would compete otherwise
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of the many processes would compile the library again
