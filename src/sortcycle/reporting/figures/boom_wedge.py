"""The fit, z's share of TFP variance and the dispersion of TFPR, as the boom's z changes."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.reporting.figures.caveats import state
from sortcycle.reporting.figures.margins import Margins
from sortcycle.reporting.figures.style import BLUE, GREY, RED, panels
from sortcycle.reporting.figures.ticks import label_log_axis
from sortcycle.steps.caveats import of_series
from sortcycle.steps.scenario import Scenario

MEASURES = {"output": ("GDP is output", BLUE, "-"), "income": ("GDP is household income", RED, "--")}
EXACT_FIT = 1e-12  # a log scale shows lower objectives here


def plant_dispersion(r: Scenario) -> float | None:
    """The mean variance of log TFPR in the data, if there is a series."""
    values = r["detrended"].query("variable == 'tfpr_dispersion'")["value"]
    return values.mean() if len(values) else None


def boom_wedge(r: Scenario) -> Figure:
    figure, (fit, share, tfpr) = panels(3, 3, 2.5)
    figure.set_layout_engine(Margins(left=0.5, top=0.28, above=0.3))
    for measure, rows in r["boom_wedge"].groupby("output_measure", sort=False):
        label, color, dashes = MEASURES[measure]
        look = {"color": color, "linestyle": dashes, "marker": "o", "markersize": 2.5}
        fit.plot(rows["z_l"], rows["objective"].clip(lower=EXACT_FIT), label=label, **look)  # type: ignore[arg-type]
        share.plot(rows["z_l"], 100 * rows["z_share"], **look)  # type: ignore[arg-type]
        tfpr.plot(rows["z_l"], rows["var_log_tfpr"], **look)  # type: ignore[arg-type]
    if (observed := plant_dispersion(r)) is not None:
        tfpr.axhline(observed, color=GREY, linestyle=":", linewidth=1.2, label="Plants in the data")
    fit.set(title="Objective (lower fits better)", yscale="log")
    label_log_axis(fit.yaxis)
    share.set(title="Share of z in TFP variance, %", ylim=(-4, 104), yticks=[0, 50, 100])
    tfpr.set(title="Variance of log TFPR", ylim=(0, None))
    for axes in (fit, share, tfpr):
        axes.set_xlabel("The wedge z in a boom")
        axes.xaxis.set_major_locator(MaxNLocator(3))
    tfpr.yaxis.set_major_locator(MaxNLocator(4))
    figure.legend(loc="upper center", ncols=3)
    return state(figure, of_series(r, ["tfpr_dispersion"]))
