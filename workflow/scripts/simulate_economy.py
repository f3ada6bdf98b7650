"""The economy at the estimates."""

from sortcycle_job import job_of

from sortcycle.steps.firms import describe_firms
from sortcycle.steps.replication import judge_printed
from sortcycle.steps.search import list_parameters
from sortcycle.steps.simulate import simulate_economy

with job_of(snakemake) as job:
    job.compute(list_parameters, describe_firms, simulate_economy, judge_printed)
