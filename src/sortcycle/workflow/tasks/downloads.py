import sys

from sortcycle.data.downloads import download
from sortcycle.workflow.logs import NOTICE
from sortcycle.workflow.task import Task


def run(task: Task) -> None:
    print(NOTICE + " ".join(download(task.job.given, task.outputs[0]).split()), file=sys.stderr)
