"""Results beside each other."""

from collections.abc import Mapping
from dataclasses import replace

from sortcycle.api.result import Result
from sortcycle.errors import SortcycleError
from sortcycle.reporting.tables.comparison import comparison_table
from sortcycle.reporting.tables.typeset import Table


def side_by_side(results: Mapping[str, Result]) -> Table:
    """One table of estimates, errors and fit, with a column for each result.

    Give the results by their headings, as in `side_by_side({"US": us, "Germany": germany})`. The table prints, and
    has `to_latex`, `to_csv` and `to_frame`.
    """
    if not (isinstance(results, Mapping) and results and all(isinstance(r, Result) for r in results.values())):
        raise SortcycleError('side_by_side takes results by their headings, as in {"US": Model("data").estimate()}.')
    table = comparison_table({str(name): r._scenario for name, r in results.items()}, "Estimates and fit")
    return replace(table, warnings=tuple(f"{name}: {text}" for name, r in results.items() for text in r.warnings))
