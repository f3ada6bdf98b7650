# Snakemake reads this by itself, however it is called.
scheduler: greedy        # needs no external solver
force-use-threads: true  # a rule only hands its job to a worker (src/sortcycle/workflow/workers.py)
rerun-triggers: [mtime]  # changes of settings, data and code are found from the receipts in results/
rerun-incomplete: true
