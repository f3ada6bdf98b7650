"""Run one job in this process: check its inputs, do its work, and leave its log and its receipt."""

import resource
import sys
import time
from importlib import import_module
from pathlib import Path

from sortcycle.errors import SortcycleError
from sortcycle.files import file_checksum
from sortcycle.locations import PACKAGE
from sortcycle.workflow.jobs import STEP_NAMED
from sortcycle.workflow.leftovers import put_aside
from sortcycle.workflow.logs import describe_failure, logged
from sortcycle.workflow.receipts import fingerprint, read_receipt, write_receipt
from sortcycle.workflow.run import frozen_run
from sortcycle.workflow.task import Task


def _peak_megabytes() -> int:
    """Of this process, so of the largest job that it has run."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (10**6 if sys.platform == "darwin" else 1000)


def _require_own_inputs(task: Task) -> None:
    """A job left over from another run may have overwritten a shard."""
    for earlier in task.job.needs:
        if (
            earlier.rule.name in STEP_NAMED
            and STEP_NAMED[earlier.rule.name].shards
            and not task.receipts.vouches_for(earlier)
        ):
            raise SortcycleError(
                f"{earlier.outputs[0]} was not made under this run's settings and code, so it was not used. "
                "Make sure that no other run is writing to this directory, and run again."
            )


def _require_frozen_code(code: dict[str, str]) -> None:
    if edited := [name for name, checksum in code.items() if file_checksum(PACKAGE / name)[:16] != checksum]:
        raise SortcycleError(f"the library's {edited[0]} was edited during the run. Run again.")


def _work(task: Task) -> None:
    rule, wildcards = task.job.rule, task.job.wildcards
    if rule.module:
        module = import_module(f"sortcycle.workflow.tasks.{rule.module}")
        (getattr(module, "run", None) or getattr(module, rule.name))(task)
        return
    step = STEP_NAMED[rule.name]
    tables = task.scenario.run(step, *((int(wildcards["shard"]) - 1, int(wildcards["shards"])) if step.shards else ()))
    task.write(*(tables[name] for name in step.writes))


def execute(frozen: str, rule: str, wildcards: dict[str, str]) -> str | None:
    """Says why, if the job failed."""
    run, began = frozen_run(frozen), time.process_time()
    job = run.jobs.get(rule, wildcards)
    earlier = (read_receipt(job) or {}).get("outputs", {})
    with logged(job.log) as log:
        try:
            _require_own_inputs(task := Task(run, job))
            _work(task)
            _require_frozen_code(code := task.code_used())
        except Exception as error:
            return describe_failure(error, wildcards.get("scenario"), log)
    made = {str(path): fingerprint(str(path)) for path in task.outputs if path.is_file()}
    put_aside(Path(path) for path in earlier if path not in made and Path(path).exists())
    basis = {"given": job.given, "settings": task.settings_used(), "code": code, "inputs": task.inputs}
    cost = {"cpu_seconds": round(time.process_time() - began, 2), "peak_mb": _peak_megabytes()}
    if not job.rule.downloads:
        write_receipt(job, {"rule": rule, **basis, "outputs": made, **cost})
    return None
