"""Warnings and remarks that travel with a result table to the summary and the report."""

from typing import Literal

import pandas as pd

Level = Literal["warning", "note"]


def add_note(table: pd.DataFrame, level: Level, text: str) -> None:
    table.attrs.setdefault("notes", []).append({"level": level, "text": text})


def notes_of(table: pd.DataFrame) -> list[dict[str, str]]:
    return table.attrs.get("notes", [])
