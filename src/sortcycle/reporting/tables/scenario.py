"""The tables of one scenario."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from sortcycle import paper
from sortcycle.notes import gravest_first
from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.labels import DIRECTIONS, OUTCOMES, number, outcomes
from sortcycle.reporting.standing import caveats_of
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables import cycle, estimates, firms
from sortcycle.reporting.tables.estimates import moment_rows
from sortcycle.reporting.tables.estimates import overview as overview
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import sentences, target_labels
from sortcycle.steps.scenario import Scenario


def _table(name: str, frame: pd.DataFrame, *notes: str, remarks: str = "") -> Table:
    return Table(TABLES[name], {"": frame}, sentences(*notes), remarks=remarks)


def _untargeted(r: Scenario) -> Table:
    frame = moment_rows(r, r["untargeted"]).assign(**{"Years of data": r["untargeted"]["years"]})
    unfiltered = " The model's series are not filtered." * (r.settings.estimation.model_filter == "none")
    shown = frame.replace({"Years of data": {"^no series of .*": "no data"}}, regex=True)
    table = _table("untargeted", shown, f"Detrending: {r['detrended'].attrs['filter']}.{unfiltered}")
    return replace(table, data=frame)


def _states(r: Scenario) -> Table:
    labels = outcomes(r.settings.measures)
    frame = r.by_phase().filter(list(labels)).rename(index=str.capitalize, columns=labels).T
    accuracy = r["accuracy"].iloc[0]
    remarks = (
        f"The household's largest Euler error is {accuracy['max_euler_error']:.1e} for capital between "
        f"{number(accuracy['solved_capital_min'])} and {number(accuracy['solved_capital_max'])}; the simulation "
        f"visits {number(accuracy['visited_capital_min'])} to {number(accuracy['visited_capital_max'])}."
    )
    frame = frame.rename_axis(index="Outcome", columns=None).reset_index()
    note = "With a capital stock of 1, averaged over any other shocks."
    return _table("states", frame, note, cycle.phases_note(r), remarks=remarks)


def signs_as_claimed(signs: pd.DataFrame) -> pd.Series:
    claimed = [paper.SIGNS[shock][variable] for shock, variable in zip(signs["shock"], signs["variable"], strict=True)]
    return signs["sign"] == claimed


def _signs(r: Scenario) -> Table:
    signs, shocks = r["signs"], r["signs"]["shock"].unique()
    frame = signs.assign(word=signs["sign"].map(DIRECTIONS)).pivot(index="shock", columns="variable", values="word")
    frame = frame.loc[shocks, signs["variable"].unique()].rename(columns=OUTCOMES)
    frame["As the paper says"] = signs_as_claimed(signs).groupby(signs["shock"]).all().map({True: "yes", False: "no"})
    frame = frame.rename(index=sym).rename_axis(index="Shock", columns=None).reset_index()
    return _table("signs", frame, "The sign of the response on impact to a rise in each variable.")


def _variance_shares(r: Scenario) -> Table:
    columns = {"shock": "Shock", "share": "As targeted", "share_unfiltered": "Unfiltered"}
    note = "Of log TFP in the ergodic distribution, after the model's filter (as targeted) and before it."
    frame = r["variance_shares"].round(12)
    if r.settings.by_likelihood:  # A is a random walk, so unfiltered TFP has no variance to share out
        frame, columns["share"] = frame.drop(columns="share_unfiltered"), "Share"
        note = (
            "Of the model's log TFP after its filter, at the estimates. The posterior's share is of TFP growth in the "
            "observed years, so it differs."
        )
    frame = frame.rename(columns=columns)
    frame["Shock"] = [sym(name) if name in r.settings.shocks.active else name for name in frame["Shock"]]
    wedge = "z_bar" if "z_bar" in r.parameters else "z_l"
    basis = (
        f"The shares rest on {sym(wedge)} = {r.parameters[wedge]:.3g}{' in a boom' * (wedge == 'z_l')}, and on GDP "
        f"measured as {r.settings.measures.output}."
    )
    return _table("variance_shares", frame, note, basis)


WITH_DATA = ("table2", "estimates", "untargeted", "business_cycle")
# By name: its builder, and the result tables whose numbers it shows.
BUILDERS: dict[str, tuple[Callable[[Scenario], Table], tuple[str, ...]]] = {
    "table1": (estimates.table_1, ()),
    "table2": (estimates.table_2, ("fit",)),
    "estimates": (estimates.estimates, ("parameters", "standard_errors", "intervals", "posterior_summary")),
    "untargeted": (_untargeted, ("untargeted",)),
    "business_cycle": (cycle.business_cycle, ("business_cycle",)),
    "welfare": (cycle.welfare, ("welfare",)),
    "states": (_states, ("states",)),
    "cross_section": (firms.cross_section_table, ("cross_section",)),
    "signs": (_signs, ("signs",)),
    "variance_shares": (_variance_shares, ("variance_shares",)),
}


def scenario_table(r: Scenario, name: str) -> Table:
    """With the caveats of the numbers that it shows."""
    build, shown = BUILDERS[name]
    table = build(r)
    return replace(
        table,
        note=sentences(table.note, f"Country: {country_of(r)}." * (name in WITH_DATA)),
        caveats=tuple(gravest_first([*table.caveats, *caveats_of(r, *shown)])),
        labels=target_labels(r.settings),
    )


def tables_in(r: Scenario) -> list[str]:
    """The typeset tables of a scenario. Each has them all, whatever its method."""
    return list(TABLES)
