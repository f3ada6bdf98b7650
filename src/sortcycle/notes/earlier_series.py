"""The stored record of a series in today's form. Releases up to 1.2 kept the reader's assumptions only as sentences."""

from sortcycle.notes import Note
from sortcycle.notes.earlier import UNCODED, Record
from sortcycle.notes.reading import MAY_BE_NOMINAL


def with_notes(record: Record) -> Record:
    if "notes" in record:
        return record
    codes = {text: MAY_BE_NOMINAL[0] if " as real " in text else UNCODED for text in record.get("assumptions", [])}
    return {**record, "notes": [Note(code, "warning", text).record() for text, code in codes.items()]}
