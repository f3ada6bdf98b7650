"""The record of the last command that started jobs, from which `sortcycle resume` continues it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from sortcycle.cli.request import Request
from sortcycle.files import write_text
from sortcycle.locations import LAST_COMMAND

RECORDED = ("raw", "targets", "arguments", "command", "subject", "typed")
PLACING = {"--default-resources", "--executor", "--profile"}


def _last(request: Request) -> dict[str, Any] | None:
    with suppress(OSError, ValueError):
        last = json.loads((request.directory / LAST_COMMAND).read_text(encoding="utf-8"))
        command = "cluster" if last.get("added") else "run"  # all that releases up to 1.2 recorded of it
        return {"command": command, "subject": "", "typed": f"sortcycle {command} ...", "finished": False} | last
    return None


@contextmanager
def remembered(request: Request) -> Iterator[None]:
    """A command that starts no job, because it is refused or has nothing to do, leaves the earlier record."""
    if request.is_dry:
        yield
        return
    file, earlier = request.directory / LAST_COMMAND, _last(request)
    record = {name: getattr(request, name) for name in RECORDED}
    write_text(file, json.dumps(record))
    finished = False
    try:
        yield
        finished = not any(outcome.code for outcome in request.outcomes)
    finally:
        with suppress(OSError):  # a full disk has its own message
            if any(outcome.began for outcome in request.outcomes):
                write_text(file, json.dumps(record | {"finished": finished}))
            elif earlier:
                write_text(file, json.dumps(earlier))
            else:
                file.unlink()


def resumed(request: Request, says_what: bool) -> tuple[Request, str]:
    """What `resume` stands for, and a line that says so. Options such as --cores are added to the recorded ones."""
    last, typed = _last(request), request.typed.replace(" resume", " run", 1)
    if last and not says_what:
        recorded = {name: last[name] for name in RECORDED}
        recorded["arguments"] = [*last["arguments"], *request.arguments]
        state = "The last command had finished. Repeating" if last["finished"] else "Resuming"
        return replace(request, **recorded), f"{state}, with the settings that it had then: {last['typed']}"
    if last and last["command"] == "cluster":
        kept = last["arguments"] if PLACING.isdisjoint(request.arguments) else []
        typed = request.typed.replace(" resume", " cluster", 1)
        request = replace(request, command="cluster", arguments=[*kept, *request.arguments], typed=typed)
    else:
        request = replace(request, command="run", typed=typed)
    reason = "You named what to build" if says_what else "No earlier command is on record here"
    return request, f"{reason}, so this goes on as: {typed}"
