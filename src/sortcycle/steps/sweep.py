"""Re-estimation at each point of a grid of settings."""

from collections.abc import Mapping, Sequence

import pandas as pd

from sortcycle.errors import DataError, EstimationError
from sortcycle.notes import add_note, notes_of
from sortcycle.steps.scenario import Scenario

COLUMNS = ["parameter", "estimate", "std_error", "lower", "upper", "status", "objective", "reached_best", "message"]


def estimate_point(r: Scenario) -> pd.DataFrame:
    """Estimates with sandwich intervals. A point that fails is recorded, so that the rest of the grid runs."""
    try:
        starts, table = r["starts"], r["standard_errors"]
    except (DataError, EstimationError) as error:
        failed = {"parameter": r.settings.estimation.free, "status": "failed", "message": str(error)}
        return pd.DataFrame(failed).reindex(columns=COLUMNS)
    return table.assign(
        objective=starts.loc[starts["selected"], "objective"].item(),
        reached_best=float(starts["reached_best"].sum()),
        message=" ".join(r.notes("starts", "targets", level="warning")),
    )[COLUMNS]


def gather_points(grid: Sequence[Mapping[str, str]], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One row for each point and parameter, with a text column for each setting of the grid."""
    points = pd.DataFrame(grid)
    estimates = pd.concat(dict(enumerate(tables)), names=["point"]).reset_index("point")
    table = points.rename_axis("point").reset_index().merge(estimates)
    table.attrs = {"settings": list(points.columns)}
    for text in dict.fromkeys(note["text"] for point in tables for note in notes_of(point)):
        add_note(table, "note", text)
    if failed := table.loc[table["status"] == "failed", "point"].nunique():
        add_note(table, "warning", f"{failed} of {len(points)} points of the sweep failed: see the column `message`.")
    return table
