"""Everything that sortcycle says about its numbers. Each module here words the notes of one subject.

Other code finds the facts, hands them to a function of this package, and adds the `Note` that it gets to a table. Code
decides by a note's `code` and `about`, and never by its words.

A table keeps the notes that arose in it under `attrs["notes"]`. A note with a `tag` is a caveat: it is also kept under
`attrs["caveats"]`, from where every table computed from this one inherits it (see steps/caveats.py).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from sortcycle.notes import earlier
from sortcycle.notes.codes import FAILED_FIT as FAILED_FIT
from sortcycle.notes.codes import NARROW_INTERVALS as NARROW_INTERVALS
from sortcycle.notes.codes import NO_CONFIDENCE as NO_CONFIDENCE
from sortcycle.notes.codes import NOT_CONVERGED as NOT_CONVERGED
from sortcycle.notes.codes import NOT_IDENTIFIED as NOT_IDENTIFIED
from sortcycle.notes.codes import OF_INTERVALS as OF_INTERVALS
from sortcycle.notes.codes import ON_A_BOUND as ON_A_BOUND
from sortcycle.notes.codes import TAGS as TAGS
from sortcycle.notes.codes import TRANSCRIBED as TRANSCRIBED
from sortcycle.notes.codes import US_TARGETS as US_TARGETS

if TYPE_CHECKING:
    import pandas as pd

Level = Literal["warning", "note"]


class Note(NamedTuple):
    code: str  # a stable name in snake case, on which users' programs may rely
    level: Level  # a warning is something to know before trusting the numbers
    fact: str  # what is so. A caveat's can stand in a paper: it has no advice and no settings
    advice: str = ""  # what to do about it, for the terminal and the report
    about: tuple[str, ...] = ()  # the parameters, moments or series that it singles out, if any
    tag: str = ""  # two or three words for where a sentence has no room. Only a caveat has one

    def __str__(self) -> str:
        return f"{self.fact} {self.advice}".strip()

    def record(self) -> dict[str, Any]:
        """As plain data, for a table's `attrs`."""
        return self._asdict() | {"about": list(self.about), "text": str(self)}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Note:
        return cls._make(record[name] for name in cls._fields)._replace(about=tuple(record["about"]))


def add_notes(table: pd.DataFrame, notes: Iterable[Note]) -> None:
    for note in notes:
        table.attrs.setdefault("notes", []).append(note.record())
        if note.tag:
            attach(table, [note])


def notes_in(attrs: Mapping[str, Any]) -> list[Note]:
    """Those that arose in a table, given its `attrs`."""
    return [Note.from_record(record) for record in earlier.notes(attrs)]


def caveats_in(attrs: Mapping[str, Any]) -> list[Note]:
    """A table's own and those that it inherited, given its `attrs`."""
    return [Note.from_record(record) for record in earlier.caveats(attrs)]


def each_once(notes: Iterable[Note]) -> list[Note]:
    first: dict[str, Note] = {}
    for note in notes:
        first.setdefault(str(note), note)
    return list(first.values())


def gravest_first(caveats: Iterable[Note]) -> list[Note]:
    """Each once."""
    order = list(TAGS)
    return sorted(each_once(caveats), key=lambda note: order.index(note.code) if note.code in TAGS else len(order))


def attach(table: pd.DataFrame, caveats: Iterable[Note]) -> None:
    """Add caveats that arose elsewhere, without repeating them among the table's own notes."""
    if found := gravest_first([*caveats_in(table.attrs), *caveats]):
        table.attrs["caveats"] = [caveat.record() for caveat in found]
