"""The notes that go with identification, standard errors, the J-test and the bootstrap."""

from collections.abc import Iterator

import pandas as pd

from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.inference.intervals import FEWEST_DRAWS
from sortcycle.estimation.inference.inversion import too_calm
from sortcycle.estimation.inference.sampling import MOST_PERSISTENCE, OTHER_CAPS
from sortcycle.estimation.inference.sandwich import Inference
from sortcycle.estimation.search.multistart import FINISHED, count_statuses
from sortcycle.notes import Note
from sortcycle.notes import inference as notes


def _poorly_identified(found: Identification) -> Iterator[Note]:
    if names := found.unidentified:
        free, targets = len(found.moments.free), len(found.moments.names)
        yield notes.not_identified(names, list(found.quantities), found.only_locally, free, targets)
    elif move := found.weak_move:
        yield notes.weakly_identified(move)


def of_identification(found: Identification) -> Iterator[Note]:
    yield from map(notes.flat_direction, found.flat_moves)
    if poorly := list(_poorly_identified(found)):
        yield from poorly
    else:
        yield notes.identified_off_the_bounds() if found.at_zero.any() else notes.full_rank(found.rank)


def of_directions(found: Inference) -> list[Note]:
    return [notes.identification_at_edge()] if found.at_edge else list(of_identification(found.identification))


def what_errors_measure(found: Inference) -> Note:
    if found.at_edge:
        return notes.no_errors_at_edge()
    if found.failed:
        return notes.no_errors_after_failure()
    if found.kind == "none":
        return notes.nothing_uncertain()
    if found.kind == "simulation noise":
        return notes.simulation_noise_only()
    return notes.conditional_errors(found.exact) if found.exact else notes.complete_errors()


def of_errors(found: Inference, table: pd.DataFrame) -> Iterator[Note]:
    """For the table of `Inference.standard_errors`."""
    yield what_errors_measure(found)
    if found.at_edge:
        return
    yield from _poorly_identified(found.identification)
    if found.failed:
        return
    if found.narrowness:
        yield notes.narrow_intervals(found.narrowness)
    if found.kind == "sampling" and (exposed := found.most_exposed(table.set_index("parameter")["std_error"])):
        yield notes.most_exposed(*exposed)
    if quoted := [name for name in found.criterion.moments.names if name not in (*found.terms, *found.exact)]:
        yield notes.quoted_errors(quoted)
    yield from (notes.constant_series(name) for name, term in found.terms.items() if term.constant)
    for name, factors in found.data.capped.items():
        yield notes.rough_errors(name, MOST_PERSISTENCE, OTHER_CAPS, factors)


def of_j_test(found: Inference, table: pd.DataFrame, wanted: bool | str, optimal_weights: bool) -> Note:
    if obstacle := found.obstacle_to_j_test(wanted, optimal_weights):
        return notes.no_j_test(obstacle, insisted=wanted is True)
    row = table.iloc[0]
    return notes.j_test(row["statistic"], row["degrees_of_freedom"], row["p_value"], row["p_value_small_sample"])


def of_draws(draws: pd.DataFrame) -> Note:
    failed = draws.loc[~draws["status"].isin(FINISHED), "status"]
    return notes.bootstrap_draws(
        draws=len(draws),
        failed=len(failed),
        causes=count_statuses(failed),
        on_bound=draws["on_bound"].sum(),
        at_edge=(draws["status"] == "edge").sum(),
        years=draws.attrs["years"],
        block=draws.attrs.get("block_length"),
        fewest=FEWEST_DRAWS,
    )


def of_inversion(intervals: pd.DataFrame, data_errors: pd.Series, silent: list[str]) -> Iterator[Note]:
    """Where the data contradict the method."""
    if silent:
        yield notes.silent_sample(silent)
        return
    if calm := too_calm(intervals, data_errors):
        yield notes.inversion_too_calm(calm, some_have_none=intervals["lower"].isna().any())
    if outside := intervals.query("estimate < lower or estimate > upper")["parameter"].tolist():
        yield notes.outside_its_interval(outside)
