"""A worker that is killed, as the system does when memory runs out. The jobs are made up."""

import os
import signal
import time
from types import SimpleNamespace

from sortcycle.workflow import workers


def die_or_name_the_process(_, rule, __):
    if rule == "dies":
        os.kill(os.getpid(), signal.SIGKILL)
    return str(os.getpid())


def test_a_killed_worker_fails_its_job_and_the_next_job_gets_a_new_one(tmp_path, monkeypatch):
    managers = []

    class Pool(workers.ProcessPoolExecutor):
        def submit(self, *arguments):
            future = super().submit(*arguments)
            managers.append(self._executor_manager_thread)
            future.add_done_callback(lambda _: time.sleep(0.3))  # holds up the teardown
            return future

    monkeypatch.setattr(workers, "ProcessPoolExecutor", Pool)
    monkeypatch.setattr(workers, "_execute", die_or_name_the_process)
    shared, log = workers.Workers(), tmp_path / "job.log"

    def run(rule):
        job = SimpleNamespace(rule=SimpleNamespace(name=rule), wildcards={}, log=log)
        return shared.run(SimpleNamespace(file="settings"), job)

    assert "lack of memory" in run("dies")
    assert not managers[0].is_alive()  # or it may deadlock, and the run with it
    assert "lack of memory" in log.read_text()
    assert int(run("lives")) != os.getpid()
    shared._pool.shutdown()
