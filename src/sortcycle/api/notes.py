"""A result's notes, gathered from its frames."""

from collections.abc import Sequence

import pandas as pd

from sortcycle.notes import Note, caveats_in, each_once, notes_in
from sortcycle.steps.scenario import Scenario

OF_THE_ESTIMATES = ("starts", "targets", "fit", "identification", "standard_errors", "j_test")  # quick to compute


def warnings_of(r: Scenario, of_folder: Sequence[Note]) -> list[Note]:
    return each_once([*of_folder, *r.notes(*OF_THE_ESTIMATES, level="warning"), *r.notes(level="warning")])


def every_note(r: Scenario, of_folder: Sequence[Note]) -> pd.DataFrame:
    """The warnings first."""
    warnings = warnings_of(r, of_folder)
    carried = {name: [*notes_in(r.details(name)), *caveats_in(r.details(name))] for name in r.at_hand()}
    found = each_once([*warnings, *(note for own in carried.values() for note in own)])
    found.sort(key=lambda note: note.level != "warning")
    frames = [[name for name, own in carried.items() if str(note) in map(str, own)] for note in found]
    return pd.DataFrame(found, columns=Note._fields).assign(frames=pd.Series(frames, dtype=object))
