"""The posterior, the profile of the likelihood, and the history of z."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.data.sample import values_of
from sortcycle.reporting.figures.margins import Margins
from sortcycle.reporting.figures.style import BLUE, GREEN, GREY, RED, footnote, panels, plain, say, zero_line
from sortcycle.reporting.figures.ticks import label_log_axis
from sortcycle.reporting.figures.years import shade_recessions
from sortcycle.reporting.symbols import meaning, symbol
from sortcycle.steps.scenario import Scenario

SKEWED = ("z_bar", "sigma_z", "z_share")  # drawn on a log scale
BINS = 30


def _level(table: pd.DataFrame) -> str:
    return f"{100 * table.attrs['level']:g}%"


def posterior(r: Scenario) -> Figure:
    draws, summary = r["posterior"], r["posterior_summary"]
    columns = 3 if len(summary) <= 12 else 4
    figure, all_axes = panels(len(summary), columns, 1.55 + (0.5 if len(summary) <= 3 else 0))
    figure.set_layout_engine(Margins(left=0.15, right=0.15, top=0.27, bottom=0.5 if columns == 3 else 0.68))
    for axes, row in zip(all_axes, summary.itertuples(), strict=True):
        name, scale = row.parameter, 100 if row.parameter == "z_share" else 1
        values, in_logs = scale * draws[name].to_numpy(), name in SKEWED
        shown = np.log(values) if in_logs else values
        low, high = np.quantile(shown, [0.001, 0.999])
        edges = np.linspace(
            low - (room := 0.5 * np.isclose(low, high)), high + room, BINS + 1
        )  # the share may be fixed
        places = np.exp(edges) if in_logs else edges
        axes.stairs(np.histogram(shown, edges)[0] / len(shown), places, fill=True, color=BLUE, alpha=0.35)
        for run in shown.reshape(draws["run"].nunique(), -1)[:8]:
            axes.plot((places[1:] + places[:-1]) / 2, np.histogram(run, edges)[0] / len(run), color=BLUE, linewidth=0.4)
        axes.plot([scale * row.lower, scale * row.upper], [0, 0], color="black", linewidth=2, clip_on=False)
        axes.plot(scale * row.estimate, 0, "o", color="black", markersize=4, clip_on=False)
        label = "Percent of the variance of TFP growth" if name == "z_share" else meaning(name)
        axes.set(title="Share of z" if name == "z_share" else symbol(name), yticks=[], ylim=(0, None))
        axes.set_xlabel(plain(label[0].upper() + label[1:], 50 if columns == 3 else 32), fontsize=8)
        axes.spines["left"].set_visible(False)
        if in_logs:
            axes.set_xscale("log")
            label_log_axis(axes.xaxis)
        else:
            axes.xaxis.set_major_locator(MaxNLocator(3))
    footnote(
        figure,
        f"Shaded: the posterior draws. Thin lines: the independent runs, which should agree. Black: the median and the "
        f"{_level(summary)} interval.",
    )
    return figure


def likelihood_profile(r: Scenario) -> Figure:
    table, summary = r["likelihood_profile"], r["posterior_summary"].set_index("parameter")
    figure, all_axes = panels(3, 3, 2.7)
    total = table["log_likelihood_with_targets"]
    curves = {
        "(a) Log likelihood, less its peak": total - total.max(),
        "(b) Share of z, percent": 100 * table["z_share"],
        "(c) Variance of log TFPR": table["var_log_tfpr"],
    }
    drawable = total.count() > 1
    for axes, (title, values) in zip(all_axes, curves.items(), strict=True):
        axes.set(title=title, xlabel=f"{symbol('z_bar')}, the median of z")
        if not drawable:
            say(axes, "No maximum was found" if "z_bar" in summary.index else "z_bar is not estimated")
            continue
        axes.axvspan(summary["lower"]["z_bar"], summary["upper"]["z_bar"], color="0.9")
        axes.plot(table["z_bar"], values, color=BLUE, marker="o", markersize=2.5)
        axes.plot(table["z_bar"][table["is_maximum"]], values[table["is_maximum"]], "o", color="black", markersize=5)
        axes.set_xscale("log")
        label_log_axis(axes.xaxis)
        axes.yaxis.set_major_locator(MaxNLocator(4))
    if drawable and len(plants := values_of(r["detrended"], "tfpr_dispersion")):
        all_axes[2].axhline(plants.mean(), linestyle="--", color=RED, label="Data (not like for like)")
        all_axes[2].legend(loc="upper left")
    footnote(
        figure,
        "At each point the other parameters maximize the likelihood. The black dot is the overall maximum, and the "
        f"grey area the posterior's {_level(summary)} interval. The share is of the variance of TFP growth."
        + (" Points with no maximum are left out." if total.isna().any() else ""),
    )
    return figure


def _line(axes: Axes, values: pd.Series, **look: Any) -> None:
    """A year between two gaps is a dot."""
    alone = values.notna() & values.shift(1).isna() & values.shift(-1).isna()
    axes.plot(values, marker="." if alone.any() else "", markevery=alone.to_numpy(), **look)


def _with_band(axes: Axes, table: pd.DataFrame, name: str, scale: float = 1, label: str | None = None) -> None:
    lower, upper = (scale * table[f"{name}_{end}"] for end in ("lower", "upper"))
    axes.fill_between(table.index, lower, upper, color=BLUE, alpha=0.2, linewidth=0)
    _line(axes, scale * table[name], color=BLUE, label=label)


def _growth(axes: Axes, parts: dict[str, pd.Series]) -> None:
    """The part of z comes last, so that it lies on top."""
    zero_line(axes)
    colours = {"Unexplained": GREY, "A": GREEN, "z": BLUE}
    for label, path in parts.items():
        if (change := 100 * path.diff()).count():
            _line(axes, change - change.mean(), color=colours[label], linewidth=1.6 if label == "z" else 1, label=label)


def decomposition(r: Scenario) -> Figure:
    record = r["decomposition"]
    years = pd.RangeIndex(record["year"].min(), record["year"].max() + 1)
    table = pd.DataFrame(record.to_dict("list")).set_index("year").reindex(years)  # a year left out breaks the lines
    figure, all_axes = panels(6, 2, 2.1)
    level, effect, tfp, gdp, wages, tfpr = all_axes
    level.set(title="(a) Market inefficiency", ylabel="z")
    effect.set(title=f"(b) Effect of z on TFP since {years[0]}", ylabel="Percent")
    tfp.set(title="(c) Parts of TFP growth", ylabel="Percent, less the mean")
    gdp.set(title="(d) Parts of GDP growth", ylabel="Percent, less the mean")
    measure = "Variance" if record.attrs["wage_measure"] == "variance" else "Std."
    wages.set(title="(e) Wage inequality", ylabel=f"{measure} of log wages", xlabel="Year")
    tfpr.set(title="(f) TFPR dispersion", ylabel="Variance of log TFPR", xlabel="Year")
    if not table["z"].count():
        for axes in all_axes:
            say(axes, "These parameters cannot produce the data")
        return figure

    _with_band(level, table, "z")
    _with_band(effect, table, "log_tfp_z", 100)
    _growth(tfp, {"A": table["log_tfp_A"], "z": table["log_tfp_z"]})
    _growth(gdp, {"Unexplained": table["log_gdp_unexplained"], "A": table["log_gdp_A"], "z": table["log_gdp_z"]})
    for axes, name, label in ((wages, "wage_inequality", "Data"), (tfpr, "tfpr_dispersion", "Data, not like for like")):
        _with_band(axes, table, f"{name}_implied", label="Implied by z")
        if table[f"{name}_data"].count():
            axes.plot(table[f"{name}_data"], "--", color=RED, label=label)
    for axes in all_axes:
        shade_recessions(axes, table["official"])
    for axes in (tfp, gdp, wages, tfpr):
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.25 * (high - low))
        axes.legend(loc="upper left", ncols=3, borderaxespad=0.3, columnspacing=1, handlelength=1.5)
    footnote(
        figure,
        (f"Blue lines are posterior medians, in {_level(record)} bands. " if table["z_lower"].count() else "")
        + ("Grey years had an official recession. " if table["official"].any() else "")
        + "GDP's unexplained part includes changes in employment, which the model holds constant.",
    )
    return figure
