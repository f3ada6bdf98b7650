from job import Job

from sortcycle.reporting.results import by_scenario
from sortcycle.reporting.tables.replication import replication, replication_table
from sortcycle.reporting.tables.typeset import write_tables

with Job() as job:
    numbers = replication(by_scenario(job.scenarios, job.input.results))
    job.write(replication=numbers)
    write_tables({"replication": replication_table(numbers)}, job.output.tables)
