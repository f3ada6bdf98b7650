"""Wage inequality over the business cycle."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.config.countries import country_name
from sortcycle.reporting.figures.margins import Margins
from sortcycle.reporting.figures.style import BLUE, RED, footnote, panels, plain, say, zero_line
from sortcycle.steps.scenario import Scenario

MID_YEAR = 0.5  # an annual average is drawn at the middle of its year, to line up with monthly recessions
CREDITS = {"wage_inequality": "Wages", "gdp": "GDP", "recessions": "Shading"}


def _shade(axes: Axes, spans: list[list[float]], years: pd.Index) -> None:
    shown = [(start, end - start) for start, end in spans if end > years.min() and start < years.max() + 1]
    axes.broken_barh(shown, (0, 1), color="0.88", linewidth=0, zorder=0, transform=axes.get_xaxis_transform())
    axes.set_xlabel("Year")
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.set_xlim(years.min(), years.max() + 1)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def _cycles(axes: Axes, wages: pd.Series, gdp: pd.Series) -> None:
    twin = axes.twinx()
    twin.spines["right"].set_visible(True)
    for side, values, color, dashes, label in (
        (axes, wages, BLUE, "-", "Wage inequality (solid)"),
        (twin, 100 * gdp, RED, "--", "GDP, percent (dashed)"),
    ):
        side.plot(values.index + MID_YEAR, values, dashes, color=color)
        side.set_ylabel(label, color=color)
        reach = 1.1 * values.abs().max() or 1
        side.set_ylim(-reach, reach)
        side.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    zero_line(axes)
    axes.set_title(f"(b) Detrended; correlation {wages.corr(gdp):.2f}")


def wage_inequality(r: Scenario) -> Figure:
    table = r["wage_cycle"]
    labels = {name: r.settings.data.series[name].label or text for name, text in table.attrs["labels"].items()}
    if not labels:
        figure, (axes,) = panels(1, 1, 1.0)
        say(
            axes,
            f"No wage series for {country_name(r.settings.data.country)}. Give one in data.series.wage_inequality.",
        )
        axes.set_axis_off()
        return figure
    country = plain(country_name(table.attrs.get("country") or r.settings.data.country))
    wages, gdp = (table[table["variable"] == name].set_index("year") for name in ("wage_inequality", "gdp"))
    figure, (level, cycle) = panels(2, 2, 3.1)
    figure.set_layout_engine(Margins(left=0.72, right=0.1, top=0.28, after=0.5))
    measure = "Variance" if table.attrs["measure"] == "variance" else "Standard deviation"
    level.set(title=f"(a) Level, {country}", ylabel=f"{measure} of log wages")
    if len(wages):
        level.plot(wages.index + MID_YEAR, wages["value"], color=BLUE, marker="o", markersize=2.5)
        level.set_ylim(level.get_ylim())  # so that the shading does not stretch it
        _shade(level, table.attrs["recessions"], wages.index)
    if wages["cycle"].count() and gdp["cycle"].count():
        _cycles(cycle, wages["cycle"].dropna(), gdp["cycle"].dropna())
        _shade(cycle, table.attrs["recessions"], wages.index)
    else:
        say(cycle, "Too few years of wages and GDP to detrend" if "gdp" in labels else f"No GDP series for {country}")
    credits = [f"{CREDITS[name]}: {label}." for name, label in labels.items()]
    footnote(figure, " ".join([*credits, f"Detrending: {table.attrs['filter']}."]))
    return figure
