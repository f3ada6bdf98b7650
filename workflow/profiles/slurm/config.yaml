# For `sortcycle cluster`, which chooses another executor where this one could miss a job's end (src/sortcycle/cli/slurm.py).
# Each rule asks for its own memory and time (src/sortcycle/config/sizing.py).
# Name an account or a partition on the command line: --default-resources slurm_account=A slurm_partition=P
executor: slurm
jobs: 100
cores: 1           # of each job: the steps of a group run one after another
group-components: [exhibits=12, inference=3]
local-cores: 2     # downloads and trivial steps stay on the login node
retries: 2         # a killed job is sent again with more memory and time; finished shards are kept
rerun-incomplete: true
latency-wait: 60   # shared file systems can be slow to show a new file
slurm-status-command: squeue  # works without the accounting database, and sees a cancelled job
slurm-init-seconds-before-status-checks: 10
