"""The sweep as a table and a summary."""

import pandas as pd

from sortcycle.notes import notes_of
from sortcycle.reporting.labels import Figures, cell, number
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.typeset import Table


def by_point(sweep: pd.DataFrame) -> pd.DataFrame:
    """One row for each point: its settings, then its estimates and objective."""
    points = sweep.drop_duplicates("point").set_index("point")
    estimates = sweep.pivot(index="point", columns="parameter", values="estimate")[sweep["parameter"].unique()]
    return pd.concat([points[sweep.attrs["settings"]], estimates, points["objective"]], axis=1)


def _heading(setting: str) -> str:
    """'Detrend method' for data.detrend.method."""
    section, _, rest = setting.partition(".")
    words = (rest if section in ("data", "estimation", "inference") else setting).replace(".", " ").replace("_", " ")
    return sym(rest) if section == "parameters" else words.capitalize()


def sweep_table(sweep: pd.DataFrame) -> Table:
    """Readers see each estimate with its standard error. The CSV has the names of the settings."""
    points, settings = by_point(sweep).reset_index(), sweep.attrs["settings"]
    frame = points[settings].rename(columns=_heading)
    for name, rows in sweep.groupby("parameter", sort=False):
        own = rows.set_index("point").reindex(points["point"])
        cells = zip(own["estimate"], own["std_error"].where(own["lower"].notna()), strict=True)
        heading = sym(name) + " (estimated)" * (sym(name) in frame)
        frame[heading] = pd.Series(
            [Figures(cell(value) + f" ({cell(error)})" * pd.notna(error)) for value, error in cells], dtype=object
        )
    failed = sweep.loc[sweep["status"] == "failed", "point"].nunique()
    note = "Standard errors, where there are any, are in parentheses." + f" Points that failed: {failed}." * bool(
        failed
    )
    return Table("Estimates over the grid of settings", {"": frame.assign(Objective=points["objective"])}, note, points)


def sweep_summary(sweep: pd.DataFrame) -> str:
    table = by_point(sweep).to_string(float_format=number, na_rep="-")
    messages = sweep.drop_duplicates("point").query("message != ''")
    lines = [f"Point {row.point}: {row.message}" for row in messages.itertuples()]
    return "\n".join([table, *lines, *(note["text"] for note in notes_of(sweep)), "See results/sweep/", ""])
