"""What each command does."""

import io
import shlex
import signal
import sys
from collections.abc import Sequence
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

from sortcycle.cli import slurm
from sortcycle.cli.launch import LOCKED
from sortcycle.cli.parser import build_parser
from sortcycle.cli.request import Request, resolve
from sortcycle.cli.resuming import remembered, resumed
from sortcycle.errors import SortcycleError
from sortcycle.locations import DEFAULT_CONFIG, ROOT
from sortcycle.workflow import lock
from sortcycle.workflow.logs import brief, headed

IGNORING_A_LOCK = {"--dry-run", "--unlock", "--nolock"}


def _init(path: Path, full: bool) -> int:
    if path.exists():
        sys.exit(f"Error: {path} exists, and was left as it is. Edit it, or give another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes((DEFAULT_CONFIG if full else ROOT / "workflow" / "starter.yaml").read_bytes())
    print(f"Wrote {path}. Edit it, then: sortcycle run{'' if path == Path('config.yaml') else f' --configfile {path}'}")
    return 0


def _run(request: Request, *added: str) -> int:
    outcome = request.launch(*added)
    if outcome.idle and request.skips_rules:
        print("Nothing to be done by the rules that you selected. Other results may be out of date.")
    elif outcome.idle:
        print("Nothing to be done: the results are up to date.")
        may_hold_targets = not all(word.startswith("-") or word.isdigit() for word in request.arguments)
        for target in request.targets or ([] if may_hold_targets else ["all"]):
            folder = {"all": "results", "sweep": "results/sweep"}.get(target, target)
            if (summary := request.directory / folder / "summary.txt").is_file():
                print(brief(summary), end="")
    return outcome.code


def _update(request: Request) -> int:
    """Two calls: within one, Snakemake would rerun all that follows a download, changed or not."""
    return replace(request, targets=[]).launch("--forcerun=fetch_series", "--until=downloads").code or _run(request)


def _export(request: Request, kind: str) -> int:
    """Whatever is out of date is rebuilt first."""
    codebook = f"results/export/codebook.{kind}"
    targets, said = [codebook, "all"], f"The tables are in results/export/, and {codebook} describes their variables."
    if kind == "dynare":
        targets, said = ["export_dynare"], "Each scenario's model is in results/export/SCENARIO/economy.mod."
    code = replace(request, targets=[*targets, *request.targets]).launch().code
    if not (code or request.is_dry or request.skips_rules):
        print(said)
    return code


def _archive(request: Request, file: Path) -> int:
    if file.suffix.lower() != ".zip":
        sys.exit(f"Error: {file} does not end in .zip. Name the archive first, as in: sortcycle archive deposit.zip")
    if file.exists():
        sys.exit(f"Error: {file} exists, and was left as it is. Remove it, or give another name.")
    if (code := replace(request, targets=[*request.targets, "all"]).launch().code) or request.is_dry:
        return code
    from sortcycle.workflow.deposit.archive import write_deposit  # the other commands start faster without these
    from sortcycle.workflow.run import Run

    with chdir(request.directory):
        print(write_deposit(Run(request.raw), file))
    return 0


def _carry_out(request: Request) -> int:
    match request.command:
        case "update":
            return _update(request)
        case "export":
            return _export(request, request.subject)
        case "archive":
            return _archive(request, Path(request.subject))
        case "cluster":
            return _run(request, *slurm.arguments())
    return _run(request)


def _dispatch(argv: Sequence[str]) -> int:
    parser = build_parser()
    options, rest = parser.parse_known_args(argv)
    if options.command == "init":
        return parser.error(f"init takes one file name, not {rest}") if rest else _init(options.file, options.full)
    if options.command == "inspect":
        from sortcycle.cli.inspect import inspect

        if rest:
            parser.error(f"inspect does not take {rest}")
        return inspect(options.file, options.words, options.plot)
    request, says_what = resolve(options, rest, shlex.join(["sortcycle", *argv]))
    with lock.for_command(request.directory) as descriptor:
        request = replace(request, lock=descriptor)
        if request.command == "resume":
            request, announcement = resumed(request, says_what)
            print(announcement, file=sys.stderr)
            unlocking = replace(request, targets=[], arguments=[], outcomes=[])
            if not request.is_dry and (code := unlocking.launch("--unlock").code):
                return code
        elif lock.has_snakemakes(request.directory) and IGNORING_A_LOCK.isdisjoint(request.arguments):
            raise lock.DirectoryInUseError(LOCKED)
        with remembered(request):
            return _carry_out(request)


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a file's names may have letters that the terminal lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _dispatch(sys.argv[1:] if argv is None else argv)
    except (SortcycleError, OSError) as error:
        sys.exit(headed(error))
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 128 + signal.SIGINT
