# Snakemake reads this by itself, however it is called.
scheduler: greedy       # needs no external solver
rerun-incomplete: true  # a job that was killed starts again
