"""The commands, their options and their help."""

import argparse
from importlib.metadata import version
from pathlib import Path

COMMANDS = {
    "run": "build scenarios and their report, reading config.yaml if it is here",
    "init": "write a short config.yaml to start from",
    "inspect": "show what the reader sees in a data file, and the lines for config.yaml",
    "update": "download the FRED series again, and rebuild what depends on any that changed",
    "resume": "continue the command that was interrupted, on the cluster if it ran there",
    "compare": "set two scenarios side by side",
    "cluster": "like run, with the long jobs sent to Slurm",
    "export": "write every table to results/export/ as CSV, Stata or Excel, or the model for Dynare",
    "archive": "write a replication package as one zip file",
}
EXAMPLES = {
    "run": """\
  sortcycle run                  every scenario listed under `run`
  sortcycle run data joint       these two, whether or not `run` lists them
  sortcycle run data --config estimation.starts=1000 seed=7
  sortcycle run --configfile mine.yaml --dry-run
  sortcycle run sweep            also: panel, or the path of any result""",
    "init": "  sortcycle init\n  sortcycle init --full everything.yaml",
    "inspect": "  sortcycle inspect gdp.csv\n  sortcycle inspect oecd.csv gdp country=DEU where.PRICE_BASE=L",
    "update": "  sortcycle update --configfile fred.yaml",
    "resume": "  sortcycle resume               with the arguments of the run that was killed",
    "compare": "  sortcycle compare paper data",
    "cluster": "  sortcycle cluster --jobs 50 --default-resources slurm_account=ACCOUNT slurm_partition=PARTITION",
    "export": "  sortcycle export --format dta\n  sortcycle export --format dynare data",
    "archive": "  sortcycle archive deposit.zip\n  sortcycle archive deposit.zip data --configfile mine.yaml",
}
USAGE = {
    "init": "[--full] [FILE]",
    "inspect": "FILE [SERIES] [OPTION=VALUE ...] [--plot PICTURE]",
    "compare": "OLD NEW [options]",
    "archive": "FILE.zip [SCENARIO ...] [options]",
}
WITHOUT_SNAKEMAKE = {"init", "inspect"}
PASSED_ON = "\n\nOther options, such as --forceall, go to Snakemake."


def _add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--configfile",
        "--configfiles",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="settings to merge over config.yaml",
    )
    add(
        "--config",
        "-C",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="settings to merge last; keys may be dotted",
    )
    add("--cores", "-c", nargs="?", const="all", metavar="N", help="how many processors to use (default: all)")
    add(
        "--directory",
        "-d",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="where config.yaml and results/ are (default: here)",
    )
    add("--dry-run", "--dryrun", "-n", action="store_true", help="list the jobs that would run, and run none")
    add("--verbose", action="store_true", help="show Snakemake's output, which results/logs/snakemake.log always holds")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sortcycle",
        description="Estimate the model of Gola and Tang, 'Sorting along Business Cycles'.",
        epilog=f"examples:\n{EXAMPLES['run']}\n\nEach command has its own --help.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sortcycle {version('sortcycle')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(
            name,
            help=text,
            description=f"{text[0].upper()}{text[1:]}.",
            usage=f"sortcycle {name} {USAGE.get(name, '[SCENARIO ...] [options]')}",
            epilog=f"examples:\n{EXAMPLES[name]}{'' if name in WITHOUT_SNAKEMAKE else PASSED_ON}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        for name, text in COMMANDS.items()
    }
    for name in COMMANDS.keys() - WITHOUT_SNAKEMAKE:
        _add_run_options(parsers[name])
    parsers["init"].add_argument("file", nargs="?", type=Path, default=Path("config.yaml"), metavar="FILE")
    parsers["init"].add_argument("--full", action="store_true", help="write every setting, with its default")
    parsers["inspect"].add_argument("file", type=Path, metavar="FILE")
    parsers["inspect"].add_argument(
        "words", nargs="*", metavar="SERIES, OPTION=VALUE", help="a series, such as gdp, and options for reading it"
    )
    parsers["inspect"].add_argument(
        "--plot", type=Path, metavar="PICTURE", help="draw the series beside the bundled one, in a new PDF or PNG file"
    )
    parsers["compare"].add_argument("old", metavar="OLD", help="a scenario")
    parsers["compare"].add_argument("new", metavar="NEW", help="another scenario")
    parsers["export"].add_argument(
        "--format", choices=("csv", "dta", "xlsx", "dynare"), default="csv", help="default: csv"
    )
    parsers["archive"].add_argument("file", type=Path, metavar="FILE.zip")
    return parser
