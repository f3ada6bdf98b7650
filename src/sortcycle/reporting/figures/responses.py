"""Impulse responses."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.reporting.figures.style import BLUE, GREY, footnote, panels, say, zero_line
from sortcycle.reporting.symbols import symbol
from sortcycle.steps.scenario import Scenario

IN_LOGS = {"log_tfp": "TFP", "log_output": "GDP", "log_capital": "Capital", "log_consumption": "Consumption"}
RATES = {"investment_rate": "Investment / GDP"}
DISPERSIONS = {"var_log_tfpq": "Var. log TFPQ", "var_log_tfpr": "Var. log TFPR", "var_log_wage": "Var. log wages"}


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
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:z.12f}".rstrip("0").rstrip(".").replace("-", "−"))
    if not rows["response"].any():
        axes.set(ylim=(-1, 1), yticks=[0])
        axes.text(0.5, 0.6, "no effect", color=GREY, fontsize=8.5, ha="center", transform=axes.transAxes)


def _method(r: Scenario) -> str:
    start = "a long boom" if r.settings.irf.start == "boom" else "the ergodic distribution"
    text = f"Mean responses, starting from {start}."
    if "irf_bands" in r and r["irf_bands"].attrs["draws"]:
        details = r["irf_bands"].attrs
        text += f" Shading: {100 * details['level']:g}% bootstrap band from {details['draws']:,} draws."
    return text


def impulse_responses(r: Scenario) -> Figure:
    """To z, or to the first active shock if z is not."""
    shock = r["irf"]["shock"].iloc[0]
    titles = IN_LOGS | RATES | DISPERSIONS
    figure, all_axes = panels(len(titles), 4, 2.0)
    for axes, (variable, title) in zip(all_axes, titles.items(), strict=True):
        _response(axes, r, shock, variable)
        axes.set_title(title)
    all_axes[0].set_ylabel("Log points × 100")
    all_axes[4].set_ylabel("Percentage points")
    all_axes[5].set_ylabel("Change in level")
    for axes in all_axes[4:]:
        axes.set_xlabel("Years since the shock")
    footnote(figure, f"{'A recession is forced' if shock == 'z' else f'{shock} rises'} at date 0. {_method(r)}")
    return figure


def shock_comparison(r: Scenario) -> Figure:
    shocks, variables = r["irf"]["shock"].unique(), {"log_tfp": "TFP", "log_output": "GDP"} | DISPERSIONS
    figure, all_axes = panels(len(variables) * len(shocks), len(shocks), 1.3, width=7.4)
    for i, axes in enumerate(all_axes):
        row, column = divmod(i, len(shocks))
        variable = list(variables)[row]
        _response(axes, r, shocks[column], variable)
        axes.tick_params(labelsize=8, labelbottom=row == len(variables) - 1)
        if row == 0:
            axes.set_title(f"Rise in {symbol(shocks[column])}")
        if column == 0:
            axes.set_ylabel(variables[variable])
    figure.align_ylabels()
    footnote(
        figure, f"Years since the shock. TFP and GDP in log points × 100; each panel has its own scale. {_method(r)}"
    )
    return figure
