"""Re-estimation at each point of a grid of settings."""

from collections.abc import Mapping, Sequence

import pandas as pd

from sortcycle.arrays import one_thread
from sortcycle.errors import DataError, EstimationError
from sortcycle.notes import ON_A_BOUND, US_TARGETS, Caveat, Note, add_note, attach, caveats_in, gravest_first, notes_of
from sortcycle.steps.caveats import caveats
from sortcycle.steps.scenario import Scenario

COLUMNS = ["parameter", "estimate", "std_error", "lower", "upper", "status", "objective", "reached_best", "message"]
OF_A_POSTERIOR = ["years", "log_evidence", "r_hat"]


def _by_moments(r: Scenario) -> tuple[pd.DataFrame, list[Note]]:
    starts = r["starts"]
    table = r["standard_errors"].assign(
        objective=starts.loc[starts["selected"], "objective"].item(),
        reached_best=float(starts["reached_best"].sum()),
        message=" ".join(r.notes("starts", "targets", level="warning")),
    )
    return table, caveats(r)


def _by_likelihood(r: Scenario) -> tuple[pd.DataFrame, list[Note]]:
    """The posterior alone, without the rival model or the profile."""
    steps = r.module("steps.likelihood")
    with one_thread():
        runs = [steps.run_sampler(r, "z", number) for number in range(r.settings.estimation.runs)]
        tables = steps.pool(r, pd.concat(runs, ignore_index=True))
    record = tables["posterior"].attrs
    warnings = [note["text"] for note in record["notes"] if note["level"] == "warning"]
    table = tables["posterior_summary"].assign(
        status="sampled",
        message=" ".join(dict.fromkeys([*warnings, *r.notes("targets", level="warning")])),
        years=len(record["years"]),
        log_evidence=record["log_evidence"],
    )
    return table, gravest_first([*caveats_in(record), *caveats(r, "targets")])


def estimate_point(r: Scenario) -> pd.DataFrame:
    """Estimates with their intervals. A point that fails is recorded, so that the rest of the grid runs."""
    s = r.settings
    try:
        table, found = (_by_likelihood if s.by_likelihood else _by_moments)(r)
    except (DataError, EstimationError) as error:
        names = [*s.estimation.free, *["z_share"] * s.by_likelihood]
        table, found = pd.DataFrame({"parameter": names, "status": "failed", "message": str(error)}), []
    on_bound = {name for caveat in found if caveat.code == ON_A_BOUND for name in caveat.about}
    table = table.reindex(columns=COLUMNS + OF_A_POSTERIOR * s.by_likelihood).assign(
        on_bound=table["parameter"].isin(on_bound), caveats="; ".join(dict.fromkeys(caveat.tag for caveat in found))
    )
    table.attrs = {"notes": notes_of(table) * (not s.by_likelihood), "level": s.inference.level}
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
        fact = (
            f"Other countries borrow the paper's figures for the United States: the targets {', '.join(quoted)}, and "
            "the parameters that are not estimated."
        )
        shared.append(Caveat(US_TARGETS, fact, "Quote a country's own in a scenario of its own.", tuple(quoted)))
    return shared


def gather_points(grid: Sequence[Mapping[str, str]], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One row for each point and parameter, with a text column for each setting of the grid."""
    points = pd.DataFrame(grid)
    estimates = pd.concat(dict(enumerate(tables)), names=["point"]).reset_index("point")
    table = points.rename_axis("point").reset_index().merge(estimates)
    levels = {point.attrs.get("level") for point in tables}
    table.attrs = {"settings": list(points.columns), "level": levels.pop() if len(levels) == 1 else None}
    said = [[note["text"] for note in notes_of(point)] for point in tables]
    for text in dict.fromkeys(text for own in said for text in own):
        where = [str(point) for point, own in enumerate(said) if text in own]
        add_note(table, "note", text if len(where) == len(said) else f"At point {', '.join(where)}: {text}")
    attach(table, _for_the_whole(tables))
    if failed := table.loc[table["status"] == "failed", "point"].nunique():
        add_note(table, "warning", f"{failed} of {len(points)} points of the sweep failed: see the column `message`.")
    return table
