"""Re-estimation at one point of a grid of settings."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.data.targets import build_targets, target_sample
from sortcycle.errors import EstimationError
from sortcycle.estimation.criterion import build_criterion
from sortcycle.estimation.inference import Inference
from sortcycle.estimation.search import estimate_of, search_shard, select
from sortcycle.estimation.starts import draw_starts
from sortcycle.notes import add_note, notes_of

COLUMNS = ["parameter", "estimate", "std_error", "lower", "upper", "status", "objective", "reached_best", "message"]


def estimate_point(settings: Settings, series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Estimates with sandwich intervals. A search that fails is recorded, so that the rest of the grid runs."""
    sample, free = target_sample(settings, series), settings.estimation.free
    try:
        criterion = build_criterion(settings, build_targets(settings, series, sample), sample)
        starts = select(criterion.moments, [search_shard(criterion, draw_starts(criterion.moments))])
    except EstimationError as error:
        return pd.DataFrame({"parameter": free, "status": "failed", "message": str(error)}).reindex(columns=COLUMNS)
    table = Inference(criterion, estimate_of(starts, free), sample).standard_errors()
    return table.assign(
        objective=starts.loc[starts["selected"], "objective"].item(),
        reached_best=float(starts["reached_best"].sum()),
        message=" ".join(note["text"] for note in notes_of(starts) if note["level"] == "warning"),
    )[COLUMNS]


def gather_points(grid: Sequence[Mapping[str, Any]], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One row for each point and parameter, with a text column for each setting of the grid."""
    points = pd.DataFrame([{key: str(value) for key, value in point.items()} for point in grid])
    estimates = pd.concat(dict(enumerate(tables)), names=["point"]).reset_index("point")
    table = points.rename_axis("point").reset_index().merge(estimates)
    notes = dict.fromkeys(note["text"] for point in tables for note in notes_of(point))
    table.attrs = {"settings": list(points.columns)}
    for text in notes:
        add_note(table, "note", text)
    if failed := table.loc[table["status"] == "failed", "point"].nunique():
        add_note(table, "warning", f"{failed} of {len(points)} points of the sweep failed: see the column `message`.")
    return table
