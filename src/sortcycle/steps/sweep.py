"""Re-estimation at each point of a grid of settings."""

from collections.abc import Mapping, Sequence

import pandas as pd

from sortcycle.errors import DataError, EstimationError
from sortcycle.methods.estimator import estimator
from sortcycle.notes import (
    ON_A_BOUND,
    US_TARGETS,
    Note,
    add_notes,
    attach,
    caveats_in,
    each_once,
    notes_in,
)
from sortcycle.notes.run import at_points, countries_borrow_us_figures, points_failed
from sortcycle.steps.scenario import Scenario

COLUMNS = ["parameter", "estimate", "std_error", "lower", "upper", "status", "objective", "reached_best", "message"]


def estimate_point(r: Scenario) -> pd.DataFrame:
    """Estimates with their intervals. A point that fails is recorded, so that the rest of the grid runs."""
    s, method = r.settings, r.shared(estimator)
    try:
        table, found = method.sweep_point()
    except (DataError, EstimationError) as error:
        names = [*s.estimation.free, *method.derived]
        table, found = pd.DataFrame({"parameter": names, "status": "failed", "message": str(error)}), []
    on_bound = {name for caveat in found if caveat.code == ON_A_BOUND for name in caveat.about}
    table = table.reindex(columns=[*COLUMNS, *method.sweep_columns]).assign(
        on_bound=table["parameter"].isin(on_bound), caveats="; ".join(dict.fromkeys(caveat.tag for caveat in found))
    )
    table.attrs = {"notes": [note.record() for note in notes_in(table.attrs)], "level": s.inference.level}
    attach(table, found)
    return table


def _for_the_whole(tables: Sequence[pd.DataFrame]) -> list[Note]:
    """A caveat that reads alike wherever it holds, as it is; and the US figures once for all countries.

    The rest differ from point to point, and stay in the columns `caveats` and `message`.
    """
    by_point = [caveats_in(table.attrs) for table in tables if (table["status"] != "failed").any()]
    shared = [caveat for own in by_point[:1] for caveat in own if all(caveat in other for other in by_point)]
    quoted = dict.fromkeys(name for own in by_point for c in own if c.code == US_TARGETS for name in c.about)
    if quoted and not any(caveat.code == US_TARGETS for caveat in shared):
        shared.append(countries_borrow_us_figures(list(quoted)))
    return shared


def gather_points(grid: Sequence[Mapping[str, str]], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One row for each point and parameter, with a text column for each setting of the grid."""
    points = pd.DataFrame(grid)
    estimates = pd.concat(dict(enumerate(tables)), names=["point"]).reset_index("point")
    table = points.rename_axis("point").reset_index().merge(estimates)
    levels = {point.attrs.get("level") for point in tables}
    table.attrs = {"settings": list(points.columns), "level": levels.pop() if len(levels) == 1 else None}
    said = [notes_in(point.attrs) for point in tables]
    for note in each_once(note for own in said for note in own):
        where = [point for point, own in enumerate(said) if note in own]
        note = note._replace(level="note", tag="")  # of the whole sweep it is no caveat
        add_notes(table, [note if len(where) == len(said) else at_points(note, where)])
    attach(table, _for_the_whole(tables))
    if failed := table.loc[table["status"] == "failed", "point"].nunique():
        add_notes(table, [points_failed(failed, len(points))])
    return table
