"""Stored notes in today's form. Releases up to 1.2 gave them no codes, so here alone their words are read.

Release 1.2 stored caveats with tags, from which their codes follow. Releases 1.0 and 1.1 stored only sentences.
"""

import re
from collections.abc import Mapping
from typing import Any

from sortcycle.notes.codes import FAILED_FIT, NOT_IDENTIFIED, ON_A_BOUND, TAGS, US_TARGETS

Record = Mapping[str, Any]

UNCODED = "from_earlier_release"
# The warnings of releases 1.0 and 1.1 whose first sentence is a caveat.
OPENINGS = {
    "The best fit lies at the edge": FAILED_FIT,
    "The paper's figures for the United States": US_TARGETS,
    r"(\w+) = \S+ lies on a bound": ON_A_BOUND,
    "Not identified": NOT_IDENTIFIED,
}


def code_of(tag: str) -> str:
    return re.sub(r"\W+", "_", tag).lower()


def _from_sentences(note: Record) -> Record:
    fact, *advice = re.split(r"(?<=\.) ", note["text"], maxsplit=1)
    for opening, code in OPENINGS.items():
        if found := re.match(opening, fact):
            words = {"fact": fact, "advice": " ".join(advice), "about": found.groups(), "tag": TAGS[code]}
            return {"code": code, "level": note["level"]} | words
    return {"code": UNCODED, "level": note["level"], "fact": note["text"], "advice": "", "about": (), "tag": ""}


def _text(caveat: Record) -> str:
    return f"{caveat['fact']} {caveat['advice']}".strip()


def caveats(attrs: Record) -> list[Record]:
    if "caveats" not in attrs:
        return [note for note in notes(attrs) if note["tag"]]
    levels = {note["text"]: note["level"] for note in attrs.get("notes", [])}
    return [
        {"code": code_of(caveat["tag"]), "level": levels.get(_text(caveat), "warning"), **caveat}
        for caveat in attrs["caveats"]
    ]


def notes(attrs: Record) -> list[Record]:
    tagged = {_text(caveat): caveat for caveat in caveats(attrs)} if "caveats" in attrs else {}
    return [
        note if "code" in note else tagged.get(note["text"]) or _from_sentences(note) for note in attrs.get("notes", [])
    ]
