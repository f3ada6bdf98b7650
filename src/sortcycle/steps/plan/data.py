"""The series, their cycles and the targets."""

from sortcycle.config.sources import available_series, series_behind
from sortcycle.steps.plan.kinds import Frame, Step, usual

CYCLES = usual("variable", "year", "value") | {"cycle": "Value less its trend"}
FILTERED = {"filter": "The filter, in words", "country": "The country's ISO code"}

STEPS = (
    Step(
        "detrend_series",
        "steps.data",
        reads=(),
        writes=(
            Frame(
                "observations",
                usual("variable", "year", "value"),
                {"country": "Its `code` and `name`", "sources": "By series, where it came from and how it was read"},
                yearly=None,
            ),
            Frame("detrended", CYCLES, FILTERED, yearly=None),
            Frame(
                "wage_cycle",
                CYCLES,
                FILTERED
                | {
                    "measure": "Whether wage inequality is a variance or a std",
                    "recessions": "The start and end of each official recession",
                    "labels": "By series, its description",
                },
                yearly=("wage_inequality", "gdp", "recessions"),
            ),
        ),
        series=lambda s: available_series(s.data),
    ),
    Step(
        "build_targets",
        "steps.data",
        reads=(),
        writes=(
            Frame(
                "targets",
                usual("moment", "value")
                | {"source": "Where the target came from", "computed": "Whether the target was computed from a series"},
            ),
            Frame("sample", usual("year"), yearly=None),
        ),
        series=lambda s: series_behind(s, s.computed_targets),
    ),
)
