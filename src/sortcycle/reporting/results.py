"""One scenario's result tables, read on first use."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.notes import notes_of
from sortcycle.store import PathLike, read_result


class Results:
    """Only the files given are visible, so one left by an earlier configuration is never reported."""

    def __init__(self, name: str, settings: Settings, files: Iterable[PathLike]) -> None:
        self.name, self.settings = name, settings
        self.files = {Path(file).name: Path(file) for file in files}
        self._tables: dict[str, pd.DataFrame] = {}

    def __contains__(self, table: str) -> bool:
        return f"{table}.parquet" in self.files

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self._tables:
            self._tables[table] = read_result(self.files[f"{table}.parquet"])
        return self._tables[table]

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(self["parameters"]["parameter"], self["parameters"]["value"], strict=True))

    def notes(self, *tables: str, level: str | None = None) -> list[str]:
        """Those of the named tables, or of all."""
        names = tables or [name.removesuffix(".parquet") for name in self.files if name.endswith(".parquet")]
        found = (note for name in names if name in self for note in notes_of(self[name]))
        return list(dict.fromkeys(note["text"] for note in found if level in (None, note["level"])))

    def by_phase(self) -> pd.DataFrame:
        """Each outcome's mean in a boom and, if z is active, in a recession."""
        states = self["states"]
        weight, phase = states["probability"], states["recession"].map({False: "boom", True: "recession"})
        totals = states.drop(columns=["state", "probability", "recession"]).mul(weight, axis=0).groupby(phase).sum()
        return totals.div(weight.groupby(phase).sum(), axis=0)


def by_scenario(scenarios: Mapping[str, Settings], files: Iterable[str]) -> list[Results]:
    """Sort files under results/SCENARIO/ to their scenarios."""
    paths = [Path(file) for file in files]
    return [Results(name, s, (path for path in paths if path.parts[1] == name)) for name, s in scenarios.items()]
