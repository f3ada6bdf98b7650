"""Results beside each other."""

from collections.abc import Mapping

from sortcycle.api.notes import warnings_of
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
    columns = {str(name): result for name, result in results.items()}
    warnings = {name: warnings_of(result._scenario, result._of_folder) for name, result in columns.items()}
    return comparison_table({name: result._scenario for name, result in columns.items()}, "Estimates and fit", warnings)
