"""The `sortcycle` command: a thin front for Snakemake, which works the same installed or in a checkout."""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from sortcycle.config.files import check_file
from sortcycle.errors import ConfigError
from sortcycle.locations import DEFAULT_CONFIG, ROOT

COMMANDS = {
    "run": "build every result in this directory, reading config.yaml if it is there",
    "init": "write a commented config.yaml to edit",
    "update": "download the FRED series again, and rebuild what depends on any that changed",
    "resume": "continue a run that was killed",
    "compare": "set two scenarios side by side",
    "cluster": "like run, with the long jobs sent to Slurm",
}


def _own_options(arguments: Sequence[str]) -> tuple[argparse.Namespace, list[str]]:
    """Snakemake's options that say where the work is, and the remaining arguments."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    options, rest = parser.parse_known_args(arguments)
    while len(options.configfile) > 1 and not options.configfile[-1].endswith((".yaml", ".yml", ".json")):
        rest.insert(0, options.configfile.pop())  # a target that follows the files
    return options, rest


def _snakemake(arguments: Sequence[str], *added: str) -> int:
    """`added` goes first, so that a target in it is never taken for the value of the user's last option."""
    options, rest = _own_options(arguments)
    local = options.directory / "config.yaml"
    files = [str(local)] * local.is_file() + options.configfile
    try:
        for file in files:
            check_file(Path(file))
    except ConfigError as error:
        sys.exit(f"Configuration error: {error}")
    placed = {"--cores", "-c", "--jobs", "-j", "--profile", "--executor", "-e"}
    has_cores = any(word.split("=")[0] in placed or word[:2] in placed for word in (*added, *rest))
    command = [sys.executable, "-m", "snakemake", *(["--configfile", *files] if files else [])]
    command += ["--snakefile", str(ROOT / "Snakefile"), *([] if has_cores else ["--cores", "all"])]
    try:
        return subprocess.call([*command, "--directory", str(options.directory), *added, *rest])
    except KeyboardInterrupt:
        return 130


def _init(path: Path) -> int:
    if path.exists():
        sys.exit(f"Error: {path} exists, and was left as it is. Edit it, or give another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(DEFAULT_CONFIG.read_bytes())
    print(f"Wrote {path}. Edit it, then: sortcycle run{'' if path == Path('config.yaml') else f' --configfile {path}'}")
    return 0


def _cluster(arguments: Sequence[str]) -> int:
    if not find_spec("snakemake_executor_plugin_slurm"):
        sys.exit(
            "Error: Snakemake's Slurm plugin is not installed. In a checkout, use `make cluster`. "
            "Otherwise: pip install snakemake-executor-plugin-slurm"
        )
    return _snakemake(arguments, "--profile", str(ROOT / "workflow" / "profiles" / "slurm"))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sortcycle",
        description="Estimate the model of Gola and Tang, 'Sorting along Business Cycles'.",
        epilog="Further arguments go to Snakemake, as in: sortcycle run --cores 8 --configfile mine.yaml",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sortcycle {version('sortcycle')}")
    commands = parser.add_subparsers(dest="command", required=True)
    parsers = {
        name: commands.add_parser(name, help=text, description=text, epilog=parser.epilog, allow_abbrev=False)
        for name, text in COMMANDS.items()
    }
    parsers["init"].add_argument("file", nargs="?", type=Path, default=Path("config.yaml"))
    parsers["compare"].add_argument("old", help="a scenario")
    parsers["compare"].add_argument("new", help="another scenario")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    options, rest = parser.parse_known_args(argv)
    match options.command:
        case "init":
            return parser.error(f"init takes one file name, not {rest}") if rest else _init(options.file)
        case "update":
            # Two calls: within one, Snakemake would rerun all that follows a download, changed or not.
            return _snakemake(rest, "--forcerun=fetch_series", "--until=downloads") or _snakemake(rest)
        case "resume":
            return _snakemake(rest, "--unlock") or _snakemake(rest, "--rerun-incomplete")
        case "compare":
            return _snakemake(rest, f"results/comparisons/{options.old}.vs.{options.new}")
        case "cluster":
            return _cluster(rest)
    return _snakemake(rest)
