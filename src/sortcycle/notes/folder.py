"""What is said of a folder of results as it is loaded or saved."""

from collections.abc import Sequence

from sortcycle.notes import Note

MIXED_RUNS = "mixed_runs"


def mixed_runs(folder: str, tables: Sequence[str]) -> Note:
    fact = f"{folder} mixes two runs: {', '.join(tables)} did not come from the settings and tables beside them."
    return Note(MIXED_RUNS, "warning", fact, "Run the scenario again before you rely on it.", tuple(tables))


def mixed_when_saved(text: str) -> Note:
    """`Result.save` keeps that warning as its text."""
    return Note(MIXED_RUNS, "warning", text)


def saved_without(tables: Sequence[str], cause: str) -> Note:
    return Note("saved_without", "warning", f"Saved without {', '.join(tables)}: {cause}", about=tuple(tables))


def unknown_version(files: Sequence[str]) -> Note:
    fact = (
        f"A frame that the folder lacked was computed with {' and '.join(files)} as it is now. The release that wrote "
        "the folder did not record which version it used."
    )
    advice = "If you have edited that code since, run the scenario again."
    return Note("unknown_function_version", "warning", fact, advice, tuple(files))


def settings_kept(file: str, copy: str) -> Note:
    return Note("settings_kept", "note", f"{file} may have been edited since it was saved, so it was kept as {copy}.")
