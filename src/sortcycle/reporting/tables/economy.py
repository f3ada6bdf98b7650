"""Tables of the economy at the estimates: its states, its shocks, and the moments that were not targeted."""

from dataclasses import replace

import pandas as pd

from sortcycle import paper
from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.labels import DIRECTIONS, OUTCOMES, number, outcomes
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables import cycle
from sortcycle.reporting.tables.estimates import moment_rows
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario


def _table(name: str, frame: pd.DataFrame, *notes: str, details: str = "") -> Table:
    return Table(TABLES[name].title, {"": frame}, sentences(*notes), details=details)


def untargeted(r: Scenario) -> Table:
    frame = moment_rows(r, r["untargeted"]).assign(**{"Years of data": r["untargeted"]["years"]})
    unfiltered = "" if r.settings.model_filter else " The model's series are not filtered."
    shown = frame.replace({"Years of data": {"^no series of .*": "no data"}}, regex=True)
    table = _table("untargeted", shown, f"Detrending: {r['detrended'].attrs['filter']}.{unfiltered}")
    return replace(table, data=frame)


def states(r: Scenario) -> Table:
    labels = outcomes(r.settings.measures)
    frame = r.by_phase().filter(list(labels)).rename(index=str.capitalize, columns=labels).T
    accuracy = r["accuracy"].iloc[0]
    details = (
        f"The household's largest Euler error is {accuracy['max_euler_error']:.1e} for capital between "
        f"{number(accuracy['solved_capital_min'])} and {number(accuracy['solved_capital_max'])}; the simulation "
        f"visits {number(accuracy['visited_capital_min'])} to {number(accuracy['visited_capital_max'])}."
    )
    frame = frame.rename_axis(index="Outcome", columns=None).reset_index()
    note = "With a capital stock of 1, averaged over any other shocks."
    return _table("states", frame, note, cycle.phases_note(r), details=details)


def signs_as_claimed(signs: pd.DataFrame) -> pd.Series:
    claimed = [paper.SIGNS[shock][variable] for shock, variable in zip(signs["shock"], signs["variable"], strict=True)]
    return signs["sign"] == claimed


def signs(r: Scenario) -> Table:
    signs, shocks = r["signs"], r["signs"]["shock"].unique()
    frame = signs.assign(word=signs["sign"].map(DIRECTIONS)).pivot(index="shock", columns="variable", values="word")
    frame = frame.loc[shocks, signs["variable"].unique()].rename(columns=OUTCOMES)
    claimed = signs[signs["shock"].isin(paper.SIGNS)]
    agrees = signs_as_claimed(claimed).groupby(claimed["shock"]).all().map({True: "yes", False: "no"})
    frame["As the paper says"] = [agrees.get(shock, "no claim") for shock in shocks]
    frame = frame.rename(index=sym).rename_axis(index="Shock", columns=None).reset_index()
    return _table("signs", frame, "The sign of the response on impact to a rise in each variable.")


def variance_shares(r: Scenario) -> Table:
    columns = {"shock": "Shock", "share": "As targeted", "share_unfiltered": "Unfiltered"}
    note = "Of log TFP in the ergodic distribution, after the model's filter (as targeted) and before it."
    frame = r["variance_shares"].round(12)
    if r.settings.A_is_random_walk:  # unfiltered TFP then has no variance to share out
        frame, columns["share"] = frame.drop(columns="share_unfiltered"), "Share"
        note = (
            "Of the model's log TFP after its filter, at the estimates. The posterior's share is of TFP growth in the "
            "observed years, so it differs."
        )
    frame = frame.rename(columns=columns)
    frame["Shock"] = [sym(name) if name in r.settings.shocks.active else name for name in frame["Shock"]]
    wedge, when = ("z_bar", "") if "z_bar" in r.parameters else ("z_l", " in a boom")
    basis = (
        f"The shares rest on {sym(wedge)} = {r.parameters[wedge]:.3g}{when}, and on GDP "
        f"measured as {r.settings.measures.output}."
    )
    return _table("variance_shares", frame, note, basis)
