"""Warnings, remarks and caveats, which a result table carries in its `attrs`.

A note is said once, in the summary and the report. A caveat is a note that qualifies numbers: every table computed
from its own inherits it (see steps/caveats.py), and every exhibit of those numbers states it.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

import pandas as pd

Level = Literal["warning", "note"]

# The tags that exhibits know, the gravest first. Any other may be used, and comes after these.
FAILED_FIT = "failed fit"
NOT_CONVERGED = "not converged"
US_TARGETS = "US targets"
ON_A_BOUND = "on a bound"
NOT_IDENTIFIED = "not identified"
NARROW_INTERVALS = "intervals too narrow"
NO_CONFIDENCE = "intervals not valid"
TRANSCRIBED = "model-transcribed data"
OF_INTERVALS = (NO_CONFIDENCE, NARROW_INTERVALS)  # which go only to tables that have some
TAGS = (FAILED_FIT, NOT_CONVERGED, US_TARGETS, ON_A_BOUND, NOT_IDENTIFIED, *OF_INTERVALS, TRANSCRIBED)

# Releases 1.0 and 1.1 stored warnings alone. The first sentence of these is a caveat.
EARLIER_WARNINGS = {
    "The best fit lies at the edge": FAILED_FIT,
    "The paper's figures for the United States": US_TARGETS,
    r"(\w+) = \S+ lies on a bound": ON_A_BOUND,
    "Not identified": NOT_IDENTIFIED,
}


class Caveat(NamedTuple):
    tag: str  # two or three words, for where a sentence has no room
    fact: str  # one short sentence that can stand in a paper: no advice and no settings
    advice: str = ""  # what to do about it, for the terminal and the report
    about: tuple[str, ...] = ()  # the parameters, moments or series that it singles out, if any

    def __str__(self) -> str:
        return f"{self.fact} {self.advice}".strip()


def add_note(table: pd.DataFrame, level: Level, text: str | Caveat) -> None:
    table.attrs.setdefault("notes", []).append({"level": level, "text": str(text)})
    if isinstance(text, Caveat):
        attach(table, [text])


def notes_of(table: pd.DataFrame) -> list[dict[str, str]]:
    return table.attrs.get("notes", [])


def gravest_first(caveats: Iterable[Caveat]) -> list[Caveat]:
    """Each once."""
    return sorted(dict.fromkeys(caveats), key=lambda c: TAGS.index(c.tag) if c.tag in TAGS else len(TAGS))


def caveats_in(attrs: Mapping[str, Any]) -> list[Caveat]:
    """Those of a table, given its `attrs`."""
    if "caveats" in attrs:
        return [Caveat(c["tag"], c["fact"], c["advice"], tuple(c["about"])) for c in attrs["caveats"]]
    sentences = (re.split(r"(?<=\.) ", note["text"], maxsplit=1) for note in attrs.get("notes", []))
    return [
        Caveat(tag, fact, " ".join(advice), found.groups())
        for fact, *advice in sentences
        for start, tag in EARLIER_WARNINGS.items()
        if (found := re.match(start, fact))
    ]


def attach(table: pd.DataFrame, caveats: Iterable[Caveat]) -> None:
    """Add caveats that arose elsewhere, without repeating their notes."""
    known = {str(c): c for c in (*caveats_in(table.attrs), *caveats)}
    if found := gravest_first(known.values()):
        table.attrs["caveats"] = [c._asdict() | {"about": list(c.about)} for c in found]
