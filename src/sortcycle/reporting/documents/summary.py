"""The few lines that end a run."""

from collections.abc import Sequence
from math import isnan
from textwrap import fill

from sortcycle.reporting.findings.finding import at_edge
from sortcycle.reporting.labels import number
from sortcycle.reporting.tables.scenario import only_noise
from sortcycle.reporting.titles import country_of
from sortcycle.steps.scenario import Scenario

WIDTH = 110
MOST_LINES = 24  # for one scenario
JOINED = "\0"  # stands for a space at which no line may break


def _lines(heading: str, *items: str, separator: str = " ") -> list[str]:
    indents = {"initial_indent": f"  {heading:<10}", "subsequent_indent": " " * 12}
    text = fill(separator.join(items), WIDTH, break_on_hyphens=False, break_long_words=False, **indents)  # type: ignore[arg-type]
    return text.replace(JOINED, " ").splitlines()


def _values(heading: str, items: list[str]) -> list[str]:
    return _lines(heading, *(item.replace(" ", JOINED) for item in items), separator=",  ")


def _estimates(r: Scenario) -> list[str]:
    items = []
    for row in r["standard_errors"].itertuples():
        error = f"{'simulation noise ' * only_noise(r)}{number(row.std_error)}"
        if row.status != "identified" or isnan(row.std_error):
            error = "no error" if row.status == "identified" or at_edge(r) else row.status
        items.append(f"{row.parameter} {number(row.estimate)} ({error})")
    return _values("Estimates", items)


def _scenario(r: Scenario, with_notes: bool) -> list[str]:
    """Warnings come first. What does not fit is left to the report, notes before all else."""
    fit = [f"{row.moment} {number(row.model)} [{number(row.data)}]" for row in r["fit"].itertuples()]
    results = _estimates(r) if "standard_errors" in r else []
    results += _values("Fit", [*fit, f"objective {r['fit'].attrs['objective']:.4e}"])
    if (revision := r.files["revision"][0]).with_name("revision.parquet").exists():
        results += _lines("Revision", revision.read_text(encoding="utf-8").splitlines()[0], f"See {revision.parent}/")
    warnings = [_lines("WARNING", text) for text in r.notes(level="warning")]
    shown = next(
        n for n in range(len(warnings), -1, -1) if n <= 1 or sum(map(len, warnings[:n])) + len(results) < MOST_LINES
    )
    lines = [line for warning in warnings[:shown] for line in warning]
    lines += _lines("WARNING", f"{len(warnings) - shown} more: see the report.") * (shown < len(warnings)) + results
    notes = r.notes(
        "starts",
        "standard_errors",
        "j_test" if r.settings.estimation.weights == "optimal" else "",
        "bootstrap",
        level="note",
    )
    while notes and len(lines) + len(_lines("Notes", *notes)) > (MOST_LINES if with_notes else len(lines) + 3):
        notes.pop()
    heading = f"{r.name} ({country_of(r)}{'' if r.settings.estimation.free else ', not estimated'})"
    return [heading, *lines, *(_lines("Notes", *notes) if notes else [])]


def run_summary(run: Sequence[Scenario], remarks: list[str]) -> str:
    """A scenario whose best fit is no estimate comes first."""
    ordered = sorted(run, key=at_edge, reverse=True)
    lines = [line for r in ordered for line in (*_scenario(r, with_notes=len(run) == 1), "")]
    ending = "Standard errors are in (parentheses) and targets in [brackets]. Start with results/report.html."
    return "\n".join([*lines, *remarks, ending]) + "\n"
