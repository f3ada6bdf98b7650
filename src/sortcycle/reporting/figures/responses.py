"""Impulse responses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from sortcycle.errors import SortcycleError, suggest
from sortcycle.reporting.figures.style import (
    BLUE,
    GREEN,
    GREY,
    PAGE_WIDTH,
    RED,
    footnote,
    panels,
    plain,
    say,
    zero_line,
)
from sortcycle.reporting.symbols import symbol
from sortcycle.reporting.tables.cycle import source_of_intervals
from sortcycle.reporting.tables.latex import MATHEMATICS
from sortcycle.steps.scenario import Scenario

IN_LOGS = {"log_tfp": "TFP", "log_output": "GDP", "log_capital": "Capital", "log_consumption": "Consumption"}
RATES = {"investment_rate": "Investment / GDP"}
DISPERSIONS = {"var_log_tfpq": "Var. log TFPQ", "var_log_tfpr": "Var. log TFPR", "var_log_wage": "Var. log wages"}
TITLES = IN_LOGS | RATES | DISPERSIONS
LINES: list[dict[str, Any]] = [
    {"color": color, "linestyle": dashes}
    for color, dashes in ((BLUE, "-"), (RED, "--"), (GREEN, "-."), (GREY, ":"), ("#CC79A7", "-"), ("black", "--"))
]
SHOCKS = {
    "z": "market inefficiency z",
    "A": "productivity A",
    "lambda_theta": "the rate of firm types",
    "sigma_1": "the labor wedge's spread",
    "sigma_2": "the capital wedge's spread",
    "z_k": "the capital wedge's slope",
}
TERMS = "TFPQ and TFPR are firms' productivity in quantities and in revenue."


def _unit(variable: str) -> str:
    return "Log points × 100" if variable.startswith("log_") else "Percentage points" if variable in RATES else "Change"


def chosen_variables(run: Sequence[Scenario], variables: Iterable[str]) -> dict[str, str]:
    """The title of each. A variable in logs also goes by its plain name, such as output or gdp."""
    held = [
        name for name in run[0]["irf"]["variable"].unique() if all((r["irf"]["variable"] == name).any() for r in run)
    ]
    known = {name.removeprefix("log_"): name for name in held} | {name: name for name in held} | {"gdp": "log_output"}
    names = [variables] if isinstance(variables, str) else list(variables)
    if unknown := [name for name in names if name not in known] or ([] if names else [""]):
        raise SortcycleError(f"`variables` names {unknown[0]!r}, which has no response. {suggest(unknown[0], known)}")
    return {known[name]: TITLES.get(known[name], plain(name.replace("_", " ").capitalize())) for name in names}


def _response(axes: Axes, r: Scenario, shock: str, variable: str, line: Mapping[str, Any] = LINES[0]) -> None:
    table = r["irf_bands" if "irf_bands" in r else "irf"]
    rows = table[(table["shock"] == shock) & (table["variable"] == variable)]
    scale = 1 if _unit(variable) == "Change" else 100
    if rows.empty:  # in results that an earlier release stored
        say(axes, "not stored")
        return
    zero_line(axes)
    if "lower" in rows:
        axes.fill_between(
            rows["horizon"], scale * rows["lower"], scale * rows["upper"], color=line["color"], alpha=0.2, lw=0
        )
    axes.plot(rows["horizon"], scale * rows["response"], **line)
    axes.set_xlim(0, max(rows["horizon"].max(), axes.dataLim.x1))
    axes.xaxis.set_major_locator(MaxNLocator(2, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:z.12f}".rstrip("0").rstrip(".").replace("-", "−"))


def _mark_if_still(axes: Axes) -> None:
    if axes.lines and not any(np.any(line.get_ydata()) for line in axes.lines):
        axes.set(ylim=(-1, 1), yticks=[0])
        axes.text(0.5, 0.6, "no effect", color=GREY, fontsize=8.5, ha="center", transform=axes.transAxes)


def _method(r: Scenario) -> Iterator[str]:
    s = r.settings
    at_rest = "a long spell with z at its median" if s.shocks.z_process == "continuous" else "a long boom"
    yield f"Line: the mean response, starting from {at_rest if s.irf.start == 'boom' else 'a random year'}."
    if "irf_bands" in r and r["irf_bands"]["lower"].count():
        details = r["irf_bands"].attrs
        yield f"Shading: {100 * details['level']:g}% interval in each year, from {source_of_intervals(details)}."


def _impulse(r: Scenario, shock: str) -> str:
    if shock == "z" and r.settings.shocks.z_process == "two_state":
        return "a recession is forced"
    if shock == "lambda_theta":
        return f"{SHOCKS[shock]} is forced to its high value"
    lasting = ", for good," if shock == "A" and r.settings.A_is_random_walk else ""
    return f"the log of {SHOCKS[shock]} rises{lasting} by one standard deviation of its yearly innovation"


def _first_shock(r: Scenario) -> str:
    """z, or the first active shock if z is not."""
    return r["irf"]["shock"].iloc[0]


def _grid(run: Sequence[Scenario], titles: Mapping[str, str]) -> Figure:
    columns = min(len(titles), 4) if len(titles) not in (5, 6) else 3
    figure, all_axes = panels(len(titles), columns, 2.1 if len(titles) > columns else 2.6, min(PAGE_WIDTH, 4 * columns))
    for axes, (variable, title) in zip(all_axes, titles.items(), strict=True):
        for r, line in zip(run, LINES, strict=False):
            _response(axes, r, _first_shock(r), variable, line)
        _mark_if_still(axes)
        axes.set(title=title, ylabel=_unit(variable))
    for axes in all_axes[-columns:]:
        axes.set_xlabel("Years since the shock")
    return figure


def _explain(figure: Figure, text: str) -> None:
    """In whole, and as wide as the figure."""
    width = round(135 * figure.get_figwidth() / PAGE_WIDTH)
    figure.supxlabel(plain(text, width, lines=None), x=0.01, ha="left", fontsize=8, color=GREY)


def impulse_responses(r: Scenario, variables: Iterable[str] | None = None) -> Figure:
    figure = _grid([r], TITLES if variables is None else chosen_variables([r], variables))
    _explain(figure, f"In year 0 {_impulse(r, _first_shock(r))}. {' '.join(_method(r))} {TERMS}")
    return figure


def responses_together(scenarios: Mapping[str, Scenario], variables: Iterable[str] | None = None) -> Figure:
    """A line for each, under its key. Where their shocks differ in kind, the legend says so too."""
    run = list(scenarios.values())
    if len(run) > len(LINES):
        raise SortcycleError(f"At most {len(LINES)} results can be told apart in one figure. Compare fewer.")
    figure = _grid(run, TITLES if variables is None else chosen_variables(run, variables))
    impulses = {name: _impulse(r, _first_shock(r)) for name, r in scenarios.items()}
    alike = len(set(impulses.values())) == 1
    labels = [name if alike else f"{name}: {impulse}" for name, impulse in impulses.items()]
    labels = [label if MATHEMATICS.search(label) else plain(label) for label in labels]
    handles = [Line2D([], [], **style) for style in LINES[: len(run)]]
    figure.legend(handles, labels, loc="outside upper center", ncols=min(len(run), 3) if alike else 1)
    shock = (
        f"In year 0 {next(iter(impulses.values()))}." if alike else "The shocks differ, so their sizes do not compare."
    )
    _explain(figure, " ".join([shock, *dict.fromkeys(part for r in run for part in _method(r)), TERMS]))
    return figure


def shock_comparison(r: Scenario, variables: Iterable[str] | None = None) -> Figure:
    usual = {"log_tfp": "TFP", "log_output": "GDP"} | DISPERSIONS
    shocks, titles = r["irf"]["shock"].unique(), usual if variables is None else chosen_variables([r], variables)
    figure, all_axes = panels(len(titles) * len(shocks), len(shocks), 1.4 if len(titles) > 2 else 2.1, width=7.4)
    for i, axes in enumerate(all_axes):
        row, column = divmod(i, len(shocks))
        variable, shock = list(titles)[row], shocks[column]
        _response(axes, r, shock, variable)
        _mark_if_still(axes)
        axes.tick_params(labelsize=8, labelbottom=row == len(titles) - 1)
        if row == 0:
            axes.set_title(f"Rise in {shock if len(shock) == 1 else symbol(shock)}")
        if row == len(titles) - 1:
            axes.set_xlabel("Years since")
        if column == 0:
            axes.set_ylabel(f"{titles[variable]}\n{_unit(variable).lower()}")
    figure.align_ylabels()
    names = "; ".join(SHOCKS[shock].removesuffix(f" {shock}") for shock in shocks)
    footnote(
        figure, f"The shocks, from the left: {names}. Each panel has its own scale. {' '.join(_method(r))} {TERMS}"
    )
    return figure
