"""Which hints a refusal offers. Each is tried first, as if the user had pasted it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sortcycle.data.reading import vocabulary
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.names import likeliest
from sortcycle.data.reading.refusals import MOST_SHOWN, WrongSeriesError, hint, one_of
from sortcycle.data.reading.selecting.rows import Selection

TRIED_CELLS = 1_000_000  # over all trials of one refusal, so that a large table gets fewer
FEWEST_TRIALS, MOST_TRIALS = 3, 2 * MOST_SHOWN
MOST_RANKED = 1000


def likeliest_first(variable: str | None, options: Mapping[Any, list[Label]]) -> list[Any]:
    """The options that could be the series by their labels, with those that are known to be it first."""
    possible = likeliest(variable, {option: [label.words for label in own] for option, own in options.items()})
    counts = {option: vocabulary.doubts(variable, options[option]) for option in possible[:MOST_RANKED]}
    return sorted(possible, key=lambda option: (counts.get(option) is None, counts.get(option)))


def offer(selection: Selection, variable: str | None, option: str, values: Iterable[Any]) -> str | None:
    """Of the `values` of an option, the likeliest first, those that lead to the series. None if none does."""
    table, values = selection.table, list(values)
    if selection.trial is None:  # this is itself a trial, whose refusal nobody reads
        if not values:
            raise WrongSeriesError("no hint leads on.")
        return option
    room = TRIED_CELLS // max(len(table.rows) * len(table.names), 1)
    tried = values[: min(max(room, FEWEST_TRIALS), MOST_TRIALS)]
    doubts = [selection.trial(selection, variable, {option: value}) for value in tried]
    working = sorted((count, n) for n, count in enumerate(doubts) if count is not None)
    if not working:
        return None
    hints = (hint(**{option: tried[n]}) for _, n in working)
    untried = len(values) - len(tried)
    return one_of(option, hints) + (f" ({untried:,} more were not tried)" if untried else "")


def tables_worth_offering(rivals: Sequence[Selection], series: str | None) -> list[Table]:
    """Those that lead to the series. One whose title names it outranks those that have only another title."""
    if series is None or series not in vocabulary.SUBJECTS:
        return [one.table for one in rivals]
    doubts = [(one.table, one.trial(one, series, {}) if one.trial else 0) for one in rivals]
    titled = any(vocabulary.names_it(series, Label(title)) for one in rivals for title in one.table.headings)
    fewest = min((count for _, count in doubts if count is not None), default=0)
    return [table for table, count in doubts if count is not None and (count == fewest or not titled)]
