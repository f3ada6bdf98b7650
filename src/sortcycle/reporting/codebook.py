"""What each column of the result tables means.

A table declares its own columns in steps/plan. The rest are named after a parameter or a variable, or are the start or
the ends of the interval of another column.
"""

from sortcycle.config.variables import Measures
from sortcycle.model.parameters import DESCRIPTIONS
from sortcycle.reporting.labels import outcomes
from sortcycle.steps.plan import FRAMES
from sortcycle.steps.plan.kinds import USUAL_COLUMNS

# For a typeset table, whose numbers may come from any of them.
IN_ANY_TABLE = {column: text for frame in reversed(FRAMES.values()) for column, text in frame.columns.items()}


def label_of(table: str, column: str, measures: Measures | None = None) -> str:
    """`measures` has the user's own variables. An unknown column is labelled by its name."""
    variables = (measures := measures or Measures()).variables
    known = IN_ANY_TABLE | {name: variable.label for name, variable in variables.items()} | outcomes(measures)
    known |= DESCRIPTIONS | USUAL_COLUMNS | dict(FRAMES[table].columns if table in FRAMES else {})
    if table == "identification" and column in DESCRIPTIONS:
        return f"Percent change along the direction: {DESCRIPTIONS[column]}"
    if table == "sample" and column in variables and variables[column].kind == "level":
        return f"{variables[column].label}, in logs"
    for prefix, lead in (("initial_", "At the start"), ("target_", "Target in this draw")):
        if column.startswith(prefix):
            return f"{lead}: {label_of('', column.removeprefix(prefix), measures).replace('_', ' ')}"
    if label := known.get(column):
        return label
    name, _, end = column.rpartition("_")
    return f"{end.capitalize()} end: {label_of(table, name, measures)}" if end in ("lower", "upper") else column
