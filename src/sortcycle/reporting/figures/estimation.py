"""The fit, the search and the uncertainty of the estimates."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.model.parameters import RANGES
from sortcycle.reporting.figures.margins import Margins, room_for
from sortcycle.reporting.figures.style import BLUE, GREEN, GREY, RED, footnote, panels, plain, say
from sortcycle.reporting.figures.ticks import label_log_axis, scientific
from sortcycle.reporting.labels import cell
from sortcycle.reporting.symbols import symbol
from sortcycle.steps.scenario import Scenario

MOST_MARKERS = 2000  # of each kind in the figure of the starts
EXACT_FIT = 1e-16  # a log scale shows lower objectives here
AT_EDGE = "The best fit lies at the edge of existence"


def _at_edge(r: Scenario) -> bool:
    return r["starts"].query("selected")["status"].item() == "edge"


def fit(r: Scenario) -> Figure:
    table = r["fit"]
    figure, (axes,) = panels(1, 1, 0.8 + 0.42 * len(table))
    if table.empty:
        say(axes, "The scenario has no targets")
        return figure
    gap = 100 * (table["model"] - table["data"]) / table["data"].abs().replace(0, np.nan)
    bars = axes.barh(table.index, gap.fillna(0), color=BLUE, height=0.55)
    labels = [f"{g:+z.2f}%".replace("-", "−") if np.isfinite(g) else "" for g in gap]
    axes.bar_label(bars, labels, padding=3, fontsize=9)
    axes.axvline(0, color="black", linewidth=0.6)
    low, high = min(gap.fillna(0).min(), 0), max(gap.fillna(0).max(), 0)
    room = 0.27 * max(high - low, 0.1)  # for the labels
    axes.set(
        xlim=(low - room, high + room), ylim=(len(table) - 0.5, -0.5), xlabel="Model less target, percent of target"
    )
    moments = [plain(r.settings.moment_label(name), 34) for name in table["moment"]]
    axes.set_yticks(table.index, moments)
    figure.set_layout_engine(Margins(left=room_for(moments), right=1.1))
    for row in table.itertuples():
        text = f"model {cell(row.model)}\ntarget {cell(row.data)}"
        axes.text(1.02, row.Index, text, va="center", fontsize=8.5, transform=axes.get_yaxis_transform())
    axes.xaxis.set_major_locator(MaxNLocator(5))
    return figure


def objective(r: Scenario) -> Figure:
    # Those that reached the best differ only by rounding, which would order them differently on each processor.
    standing = r["starts"]["objective"].mask(r["starts"]["reached_best"], 0)
    starts = r["starts"].assign(standing=standing).sort_values(["standing", "start"], ignore_index=True)
    converged, at_edge, best = starts["status"] == "converged", starts["status"] == "edge", starts["reached_best"]
    figure, (axes,) = panels(1, 1, 3.2, width=5.6)
    figure.set_layout_engine(Margins(left=0.72, above=0.6))
    for column, rows, label, color, marker in (
        ("initial_objective", starts, "At the start", "0.7", "."),
        ("objective", starts[converged & best], "Reached the best", BLUE, "."),
        ("objective", starts[converged & ~best], "Converged elsewhere", GREEN, "^"),
        ("objective", starts[at_edge], "Ran to the edge of existence", RED, "|"),
        ("objective", starts[~converged & ~at_edge], "Did not converge", RED, "x"),
    ):
        if len(rows):
            shown = rows[column].iloc[:: 1 + len(rows) // MOST_MARKERS].clip(lower=EXACT_FIT)
            axes.plot(shown.index + 1, shown, marker, color=color, markersize=4, label=f"{label} ({len(rows):,})")
    axes.set(yscale="log", xlabel="Searches, from best to worst", ylabel="Objective")
    label_log_axis(axes.yaxis)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    figure.legend(loc="upper center", ncols=2, markerscale=1.6)
    return figure


def profiles(r: Scenario) -> Figure:
    free, best = r.settings.estimation.free, r["starts"].query("selected").iloc[0]
    figure, all_axes = panels(len(free), 4 if len(free) in (4, 7, 8) else 3, 2.2)
    figure.set_layout_engine(Margins(left=0.48, right=0.15, before=0.25))
    for axes, name in zip(all_axes, free, strict=True):
        rows = r["profiles"].query("parameter == @name")
        rise = (rows["objective"] - best["objective"]).where(lambda x: x.abs() > 1e-6 * best["objective"] + 1e-14, 0)
        axes.plot(rows["value"], rise.where(rows["objective"].notna()), color=BLUE)
        axes.plot(best[name], 0, "o", color=RED, markersize=4)
        axes.set_xlabel(symbol(name))
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.yaxis.set_major_locator(MaxNLocator(2, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(lambda value, _: scientific(value))
        if not rise.any():
            axes.set(ylim=(-0.05, 1), yticks=[0])
            axes.text(0.5, 0.5, "flat", color=GREY, ha="center", transform=axes.transAxes)
    figure.supylabel("Rise in the objective", x=0.01, fontsize=10)
    dots = f"{AT_EDGE}. The dots mark where the search stopped." if _at_edge(r) else "The dots mark the estimates."
    footnote(figure, f"One parameter is held at each value while the others are estimated again. {dots}")
    return figure


def sensitivity(r: Scenario) -> Figure:
    table = r["sensitivity"]
    names, moments = table["parameter"].unique(), table["moment"].unique()
    figure, (axes,) = panels(1, 1, 1.4 + 0.42 * len(names), width=max(7.0, 1.2 + len(moments)))
    if table.empty:
        say(axes, AT_EDGE if _at_edge(r) else "No estimate is both identified and inside its bounds")
        return figure
    matrix = table.pivot(index="parameter", columns="moment", values="elasticity").loc[names, moments].to_numpy()
    reach = np.abs(matrix[np.isfinite(matrix)]).max(initial=1e-9)
    axes.pcolormesh(matrix, cmap="RdBu_r", vmin=-reach, vmax=reach, edgecolors="white", linewidth=1)
    for (row, column), value in np.ndenumerate(matrix):
        color, text = "white" if abs(value) > 0.6 * reach else "black", f"{value:z.2f}".replace("-", "−")
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=color)
    targets = [plain(r.settings.moment_label(name), 15) for name in moments]
    axes.set_xticks(np.arange(len(moments)) + 0.5, targets)
    lines = 1 + max(label.count("\n") for label in targets)
    figure.set_layout_engine(
        Margins(left=0.7 if all(name in RANGES for name in names) else 1.4, bottom=0.36 + 0.17 * lines)
    )
    axes.set_yticks(np.arange(len(names)) + 0.5, map(symbol, names), fontsize=11)
    axes.invert_yaxis()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set(xlabel="Target", ylabel="Estimate")
    footnote(figure, "The percent change in each estimate when one target rises by 1%. Red is a rise, and blue a fall.")
    return figure


def bootstrap(r: Scenario) -> Figure:
    draws, intervals = r["bootstrap"], r["intervals"].set_index("parameter")
    if draws.empty:
        figure, (axes,) = panels(1, 1, 1.5)
        say(axes, f"{AT_EDGE}, so nothing was drawn")
        return figure
    counted = draws["status"].isin(["converged", "edge"])
    succeeded, names = draws[counted], [name for name in intervals.index if name in draws]
    figure, all_axes = panels(len(names) or 1, 4 if len(names) in (4, 7, 8) else 3, 2.1)
    figure.set_layout_engine(Margins(left=0.38, right=0.2, before=0.25))
    if not names:
        say(all_axes[0], "No free parameter is identified, so none has an interval")
    for axes, name in zip(all_axes, names, strict=False):
        estimate, lower, upper = intervals.loc[name, ["estimate", "lower", "upper"]]
        if np.isfinite(lower):
            axes.axvspan(lower, upper, color="0.9", linewidth=0)
        axes.stairs(*np.histogram(succeeded[name].round(10), bins=20), fill=True, color=BLUE, zorder=2)
        axes.axvline(estimate, color=RED, linewidth=1.2)
        axes.set_xlabel(symbol(name))
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.yaxis.set_major_locator(MaxNLocator(2, integer=True, steps=[1, 2, 5, 10]))
    figure.supylabel("Draws", x=0.01, fontsize=10)
    statuses = draws["status"].value_counts()
    tally = ", ".join(f"{count:,} {status.replace('_', ' ')}" for status, count in statuses.items())
    footnote(
        figure,
        f"Blue: the estimates in the draws. Red line: the estimate. Grey band: its {r['intervals'].attrs['level']:.0%} "
        f"interval. Of {len(draws):,} draws, {(~counted).sum() or 'none'} failed ({tally}).",
    )
    return figure
