"""The tables that belong to no one scenario. Each is made by a script of its own."""

from sortcycle.steps.plan.kinds import LEVEL, Frame, usual

FRAMES = (
    Frame(
        "evidence",
        usual("series", "variable", "lower", "upper", "years", "label")
        | {
            "country": "Country, as its ISO code",
            "filter": "How the trend was removed",
            "correlation": "Correlation with own-country GDP",
            "effective_years": "Independent years that the sample is worth",
            "first_year": "First year",
            "last_year": "Last year",
            "gdp_label": "Description of the GDP series",
        },
        LEVEL | {"sources": "The record of every series used"},
    ),
    Frame(
        "sweep",
        usual("parameter", "estimate", "std_error", "lower", "upper", "status", "objective", "reached_best")
        | usual("on_bound", "caveats")
        | {"point": "Number of the point of the sweep", "message": "Warnings, or why the point failed"},
        LEVEL | {"settings": "The keys of the grid"},
    ),
    Frame(
        "revision",
        usual("year", "status"),
        {
            "old": "The name of the earlier side",
            "new": "The name of the later side",
            "other_differences": "The settings and code that differ too",
            "changed_caveats": "The tag of each caveat that is new or gone",
            "countries": "The countries that the two sides describe",
        },
        yearly=None,
    ),
)
