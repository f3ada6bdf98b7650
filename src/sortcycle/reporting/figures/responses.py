"""Impulse responses."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.reporting.figures.style import BLUE, GREY, footnote, panels, say, zero_line
from sortcycle.reporting.symbols import symbol
from sortcycle.reporting.tables.cycle import source_of_intervals
from sortcycle.steps.scenario import Scenario

IN_LOGS = {"log_tfp": "TFP", "log_output": "GDP", "log_capital": "Capital", "log_consumption": "Consumption"}
RATES = {"investment_rate": "Investment / GDP"}
DISPERSIONS = {"var_log_tfpq": "Var. log TFPQ", "var_log_tfpr": "Var. log TFPR", "var_log_wage": "Var. log wages"}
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
    return "Log points × 100" if variable in IN_LOGS else "Percentage points" if variable in RATES else "Change"


def _response(axes: Axes, r: Scenario, shock: str, variable: str) -> None:
    table = r["irf_bands" if "irf_bands" in r else "irf"]
    rows = table[(table["shock"] == shock) & (table["variable"] == variable)]
    scale = 100 if variable in IN_LOGS | RATES else 1
    if rows.empty:  # in results that an earlier release stored
        say(axes, "not stored")
        return
    zero_line(axes)
    if "lower" in rows:
        axes.fill_between(rows["horizon"], scale * rows["lower"], scale * rows["upper"], color=BLUE, alpha=0.2, lw=0)
    axes.plot(rows["horizon"], scale * rows["response"], color=BLUE)
    axes.set_xlim(0, rows["horizon"].max())
    axes.xaxis.set_major_locator(MaxNLocator(2, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:z.12f}".rstrip("0").rstrip(".").replace("-", "−"))
    if not rows["response"].any():
        axes.set(ylim=(-1, 1), yticks=[0])
        axes.text(0.5, 0.6, "no effect", color=GREY, fontsize=8.5, ha="center", transform=axes.transAxes)


def _method(r: Scenario) -> str:
    s = r.settings
    at_rest = "a long spell with z at its median" if s.shocks.z_process == "continuous" else "a long boom"
    text = f"Line: the mean response, starting from {at_rest if s.irf.start == 'boom' else 'a random year'}."
    if "irf_bands" in r and r["irf_bands"]["lower"].count():
        details = r["irf_bands"].attrs
        text += f" Shading: {100 * details['level']:g}% interval in each year, from {source_of_intervals(details)}."
    return text


def _impulse(r: Scenario, shock: str) -> str:
    if shock == "z" and r.settings.shocks.z_process == "two_state":
        return "a recession is forced"
    if shock == "lambda_theta":
        return f"{SHOCKS[shock]} is forced to its high value"
    lasting = ", for good," if shock == "A" and r.settings.A_is_random_walk else ""
    return f"the log of {SHOCKS[shock]} rises{lasting} by one standard deviation of its yearly innovation"


def impulse_responses(r: Scenario) -> Figure:
    """To z, or to the first active shock if z is not."""
    shock = r["irf"]["shock"].iloc[0]
    titles = IN_LOGS | RATES | DISPERSIONS
    figure, all_axes = panels(len(titles), 4, 2.1)
    for axes, (variable, title) in zip(all_axes, titles.items(), strict=True):
        _response(axes, r, shock, variable)
        axes.set(title=title, ylabel=_unit(variable))
    for axes in all_axes[4:]:
        axes.set_xlabel("Years since the shock")
    footnote(figure, f"In year 0 {_impulse(r, shock)}. {_method(r)} {TERMS}")
    return figure


def shock_comparison(r: Scenario) -> Figure:
    shocks, variables = r["irf"]["shock"].unique(), {"log_tfp": "TFP", "log_output": "GDP"} | DISPERSIONS
    figure, all_axes = panels(len(variables) * len(shocks), len(shocks), 1.4, width=7.4)
    for i, axes in enumerate(all_axes):
        row, column = divmod(i, len(shocks))
        variable, shock = list(variables)[row], shocks[column]
        _response(axes, r, shock, variable)
        axes.tick_params(labelsize=8, labelbottom=row == len(variables) - 1)
        if row == 0:
            axes.set_title(f"Rise in {shock if len(shock) == 1 else symbol(shock)}")
        if row == len(variables) - 1:
            axes.set_xlabel("Years since")
        if column == 0:
            axes.set_ylabel(f"{variables[variable]}\n{_unit(variable).lower()}")
    figure.align_ylabels()
    names = "; ".join(SHOCKS[shock].removesuffix(f" {shock}") for shock in shocks)
    footnote(figure, f"The shocks, from the left: {names}. Each panel has its own scale. {_method(r)} {TERMS}")
    return figure
