"""Captions for `snakemake --report`, which takes each from a file."""

from sortcycle.files import digest, write_text
from sortcycle.locations import STATE
from sortcycle.reporting.exhibits import FIGURES, RUN_FIGURES


def caption_file(name: str) -> str:
    exhibit = (FIGURES | RUN_FIGURES)[name]
    text = f"**{exhibit.title}.**\n{exhibit.caption}\n"
    if not (path := STATE / "captions" / f"{name}-{digest(text)}.rst").exists():
        write_text(path, text)
    return str(path.absolute())
