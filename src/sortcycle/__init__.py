"""The model of Gola and Tang, "Sorting along Business Cycles".

>>> from sortcycle import Parameters, solve
>>> solve(Parameters(), z=[0, 0.3984]).var_log_wage.round(4)
array([0.7142, 0.2956])

The names in `__all__` are the public interface; the submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sortcycle.api.comparison import side_by_side
    from sortcycle.api.model import Model
    from sortcycle.api.result import load
    from sortcycle.data.reading.reader import read_series
    from sortcycle.dynamics.household import solve_household
    from sortcycle.errors import NoEquilibriumError, SortcycleError
    from sortcycle.locations import snakefile
    from sortcycle.model.equilibrium import solve
    from sortcycle.model.firms import solve_firms
    from sortcycle.model.parameters import Parameters
    from sortcycle.store import read_provenance, read_result

__all__ = [
    "Model",
    "NoEquilibriumError",
    "Parameters",
    "SortcycleError",
    "load",
    "read_provenance",
    "read_result",
    "read_series",
    "side_by_side",
    "snakefile",
    "solve",
    "solve_firms",
    "solve_household",
]

# Imported on first use, so that reading the configuration does not load pandas and SciPy.
_MODULES = {
    "Model": "api.model",
    "NoEquilibriumError": "errors",
    "Parameters": "model.parameters",
    "SortcycleError": "errors",
    "load": "api.result",
    "side_by_side": "api.comparison",
    "read_provenance": "store",
    "read_result": "store",
    "read_series": "data.reading.reader",
    "snakefile": "locations",
    "solve": "model.equilibrium",
    "solve_firms": "model.firms",
    "solve_household": "dynamics.household",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'sortcycle' has no attribute {name!r}")
    return getattr(import_module(f"sortcycle.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
