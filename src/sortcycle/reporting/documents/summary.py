"""The few lines that end a run."""

from textwrap import fill

from sortcycle.reporting.labels import number
from sortcycle.steps.scenario import Scenario

WIDTH = 110
JOINED = "\0"  # stands for a space at which no line may break


def _line(heading: str, *items: str, separator: str = " ") -> str:
    indents = {"initial_indent": f"  {heading:<10}", "subsequent_indent": " " * 12}
    text = fill(separator.join(items), WIDTH, break_on_hyphens=False, break_long_words=False, **indents)  # type: ignore[arg-type]
    return text.replace(JOINED, " ")


def _values(heading: str, items: list[str]) -> str:
    return _line(heading, *(item.replace(" ", JOINED) for item in items), separator=",  ")


def _scenario(r: Scenario) -> list[str]:
    lines = [f"{r.name}{'' if r.settings.estimation.free else ' (not estimated)'}"]
    if "standard_errors" in r:
        rows = r["standard_errors"].itertuples()
        errors = {
            e.parameter: (e.estimate, number(e.std_error) if e.status == "identified" else e.status) for e in rows
        }
        lines.append(_values("Estimates", [f"{name} {number(v)} ({error})" for name, (v, error) in errors.items()]))
    fit = [f"{row.moment} {number(row.model)} [{number(row.data)}]" for row in r["fit"].itertuples()]
    lines.append(_values("Fit", [*fit, f"objective {r['fit'].attrs['objective']:.4e}"]))
    euler = f"Largest Euler error {r['accuracy']['max_euler_error'].item():.0e}."
    lines.append(_line("Notes", *r.notes("starts", "standard_errors", "bootstrap", level="note"), euler))
    lines += [_line("WARNING", text) for text in r.notes(level="warning")]
    if r.files["revision"][0].with_name("revision.parquet").exists():
        head, *rest = r.files["revision"][0].read_text(encoding="utf-8").splitlines()
        lines += [_line("Revision", head), *(" " * 12 + line.strip() for line in rest)]
    return lines


def run_summary(run: list[Scenario], remarks: list[str]) -> str:
    lines = ["Standard errors are in (parentheses) and targets in [brackets].", ""]
    lines += [line for r in run for line in (*_scenario(r), "")]
    lines += [
        *remarks,
        "Start with results/report.html. Figures and tables are in results/SCENARIO/figures and tables,",
        "and the paper's numbers stand beside ours in results/tables/replication.csv.",
    ]
    return "\n".join(lines) + "\n"
