"""A command line, resolved once into the settings and the arguments that Snakemake gets."""

import argparse
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sortcycle.cli.launch import Outcome, snakemake
from sortcycle.cli.merged_rules import with_current_names
from sortcycle.config.layers import ALREADY_MERGED, SCENARIO_NAME, combined
from sortcycle.errors import ConfigError, suggest
from sortcycle.files import digest, write_text
from sortcycle.locations import STATE

TARGETS = (
    "all",
    "panel",
    "sweep",
    "downloads",
    "compare_with_paper",
    "write_report",
    "write_readme",
    "write_summary",
    "gather_evidence",
    "export_dynare",
)
PLACING = ("--jobs", "-j", "--profile", "--executor", "-e")  # options that say where jobs run
SKIPPING = ("--unt", "-U", "--om", "-O", "--allowed")  # as far as --until and its like can be shortened


@dataclass(frozen=True)
class Request:
    raw: dict[str, Any]  # the whole configuration
    targets: list[str]
    arguments: list[str]
    directory: Path
    verbose: bool
    command: str = "run"
    subject: str = ""  # the format to export, or the file to archive to
    typed: str = ""  # the command line, as the user would know it again
    lock: int = -1  # see `for_command` in workflow/lock.py
    outcomes: list[Outcome] = field(default_factory=list)  # so far, shared with every variant of this request

    @property
    def is_dry(self) -> bool:
        return "--dry-run" in self.arguments

    @property
    def skips_rules(self) -> bool:
        """Whether Snakemake may end well with a target still out of date."""
        return any(word.startswith(SKIPPING) for word in self.arguments)

    def launch(self, *added: str) -> Outcome:
        """Snakemake reads a copy of the settings, so that editing a file changes nothing in a run that has begun."""
        frozen = self.directory / STATE / f"settings-{digest(self.raw)}.json"
        write_text(frozen, json.dumps({ALREADY_MERGED: json.dumps(self.raw)}))
        words = [*added, *with_current_names(self.arguments)]
        placed = any(word.split("=")[0] in (*PLACING, "--cores") or word[:2] in (*PLACING, "-c") for word in words)
        cores = [] if placed else ["--cores", "all"]
        own = ["--configfile", str(frozen), *cores]
        on_cluster = self.command == "cluster"
        self.outcomes.append(
            snakemake([*self.targets, *words, *own], self.directory, self.verbose, self.lock, on_cluster)
        )
        return self.outcomes[-1]


def _trailing(values: list[str], belongs: str) -> list[str]:
    """Take off the targets that follow an option's own values."""
    count = next((i for i in range(len(values), 1, -1) if re.search(belongs, values[i - 1])), min(len(values), 1))
    taken, values[count:] = values[count:], []
    return taken


def resolve(options: argparse.Namespace, rest: Sequence[str], typed: str) -> tuple[Request, bool]:
    """The request, and whether it says what to build. Words that name scenarios become the setting `run`."""
    words = [*_trailing(options.configfile, r"\.(ya?ml|json)$"), *_trailing(options.config, "="), *rest]
    local = options.directory / "config.yaml"
    raw = combined([local, *options.configfile] if local.is_file() else options.configfile, options.config)
    defined = list(raw["scenarios"]) if isinstance(raw["scenarios"], dict) else []
    names, targets, arguments = list[str](), list[str](), list[str]()
    for word in words:
        if word in defined and word not in TARGETS and arguments[-1:] not in (["--profile"], ["--workflow-profile"]):
            names.append(word)
        elif arguments or word.startswith("-"):
            arguments.append(word)
        elif word not in TARGETS and re.fullmatch(SCENARIO_NAME, word):
            raise ConfigError(f"'{word}' is not a scenario. {suggest(word, [*defined, 'sweep', 'panel'])}")
        else:
            targets.append(re.sub(r"^(results/[^/]+/revision)/?$", r"\1/summary.txt", word))  # a target in release 1.0
    if names:
        raw["run"], targets = list(dict.fromkeys(names)), [*targets, "all"] if targets else []
    if options.cores:
        arguments += ["--cores", options.cores]
    if options.dry_run:
        arguments.append("--dry-run")
    if options.command == "compare":
        targets.insert(0, f"results/comparisons/{options.old}.vs.{options.new}")
    subject = str(options.file.absolute()) if options.command == "archive" else getattr(options, "format", "")
    request = Request(raw, targets, arguments, options.directory, options.verbose, options.command, subject, typed)
    return request, bool(names or targets or options.configfile or options.config)
