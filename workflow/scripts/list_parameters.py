from job import Job

from sortcycle.estimation.estimates import parameter_table

with Job() as job:
    job.write(parameters=parameter_table(job.settings, job.read("starts")))
