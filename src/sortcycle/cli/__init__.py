"""The `sortcycle` command: a thin front for Snakemake, which works the same installed or in a checkout."""

from sortcycle.cli.commands import main

__all__ = ["main"]
