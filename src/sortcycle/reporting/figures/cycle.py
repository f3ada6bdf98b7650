"""When the recessions were, and whose wages they cut."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sortcycle.reporting.figures.style import BLUE, RED, footnote, panels, say, zero_line
from sortcycle.reporting.tables.cycle import phases_note
from sortcycle.steps.scenario import Scenario


def dating(r: Scenario) -> Figure:
    table = r["dating"]
    figure, (chance, wages) = panels(2, 2, 3.0)
    measure = "Variance" if table.attrs["wage_measure"] == "variance" else "Standard deviation"
    chance.set(title="(a) Recessions", xlabel="Year", ylabel="Probability, or share of the year")
    wages.set(title="(b) Wage inequality", xlabel="Year", ylabel=f"{measure} of log wages")
    if table.empty:
        for axes in (chance, wages):
            say(axes, "An observed series is missing or too short")
        return figure
    years = table["year"]
    if table["official"].count():
        edges = [*(years - 0.5), years.max() + 0.5]
        chance.stairs(
            table["official"].fillna(0), edges, fill=True, color="0.82", label="Official recession: share of the year"
        )
    chance.plot(
        years, table["probability"], color=BLUE, marker="o", markersize=2.5, label="Model: probability of a recession"
    )
    chance.set(ylim=(-0.03, 1.28), yticks=[0, 0.25, 0.5, 0.75, 1])
    chance.legend(loc="upper left", borderaxespad=0.2)
    wages.plot(years, table["wage_inequality_implied"], color=BLUE, label="Model, at those probabilities")
    if table["wage_inequality_data"].count():
        wages.plot(years, table["wage_inequality_data"], "--", color=RED, label="Observed series")
    low, high = wages.get_ylim()
    room = max(high - low, 0.05 * high)  # so that a flat line looks flat
    wages.set_ylim((low + high - room) / 2, (low + high + 1.6 * room) / 2)
    wages.legend(loc="upper left", borderaxespad=0.2)
    for axes in (chance, wages):
        axes.set_xlim(years.min() - 0.5, years.max() + 0.5)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    record = table.attrs
    text = f"Dated from: {', '.join(r.settings.variable(name).label for name in record['observed'])}."
    if record["official"]:
        text += (
            f" Years with an official recession: {len(record['official'])}, of which the model dates "
            f"{len(record['hits'])}. False alarms: {len(record['false_alarms'])}."
        )
    if table["wage_inequality_data"].count() and "wage_series" in record:
        text += f" Observed series: {record['wage_series']}."
    footnote(figure, text)
    return figure


def wage_percentiles(r: Scenario) -> Figure:
    table = r["wage_percentiles"].set_index("percentile")
    figure, (axes,) = panels(1, 1, 2.9)
    zero_line(axes)
    axes.plot(table.index, table["fall"], color=BLUE)
    axes.set(xlim=(0, 100), xlabel="Percentile of wages", ylabel="Fall in a recession, percent")
    boom, recession = table.loc[90, ["boom_over_p10", "recession_over_p10"]]
    ratios = f"The 90/10 ratio is {boom:.2f} in a boom and {recession:.2f} in a recession."
    footnote(figure, f"At a given capital stock. {ratios} {phases_note(r)}")
    return figure
