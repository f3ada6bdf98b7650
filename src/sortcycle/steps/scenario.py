"""A scenario's settings and tables. A table is read from its file, or computed by its step, on first use."""

from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from sortcycle.arrays import one_thread
from sortcycle.config.schema import Settings
from sortcycle.model.parameters import NEUTRAL
from sortcycle.notes import Level, Note, each_once, notes_in
from sortcycle.steps.caveats import pass_on
from sortcycle.steps.plan import MAKER, RESULT_TABLES, has
from sortcycle.steps.plan.kinds import Step
from sortcycle.store import read_provenance, read_result

Tables = dict[str, pd.DataFrame]
Built = TypeVar("Built")


class Scenario:
    """`files` holds the stored parts of each table, and each stored series under `series/NAME`.

    A job's scenario has `computes` off, so that it sees the files that its rule declares and nothing else.
    """

    def __init__(
        self, name: str, settings: Settings, files: Mapping[str, list[Path]] | None = None, computes: bool = True
    ) -> None:
        self.name, self.settings, self.files, self.computes = name, settings, dict(files or {}), computes
        self._parts: dict[str, list[pd.DataFrame]] = {}
        self._built: dict[Callable[..., Any], Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        """With its stored tables read, and without what `shared` can build again."""
        for table in self.files:
            self.shards(table)
        return vars(self) | {"_built": {}}

    def on_same_data(self, settings: Settings) -> "Scenario":
        """With other parameters. It takes the data that this one has read or stored, whatever their files hold now."""
        other = Scenario(self.name, settings)
        for key in (*self.files, *self._parts):
            if key.startswith("series/") or (key in MAKER and MAKER[key].module == "steps.data"):
                other._parts[key] = self.shards(key)
        return other

    def run(self, step: Step, *shard: int) -> Tables:
        compute = getattr(import_module(f"sortcycle.{step.module}"), step.name)
        with one_thread():
            return pass_on(self, step, compute(self, *shard))

    def shared(self, build: Callable[["Scenario"], Built]) -> Built:
        """`build(self)`, computed once for all the steps that need it."""
        if build not in self._built:
            self._built[build] = build(self)
        return self._built[build]

    def __contains__(self, table: str) -> bool:
        return table in self.files or (self.computes and table in MAKER and has(self.settings, table))

    def shards(self, table: str) -> list[pd.DataFrame]:
        """The parts of a table, in order; none if the scenario does not have it."""
        if table not in self._parts and table in self.files:
            self._parts[table] = [read_result(path) for path in self.files[table]]
        elif table not in self._parts and table in self:
            step = MAKER[table]
            made = self.run(step, *((0, 1) if step.shards else ()))
            self._parts |= {name: [part] for name, part in made.items() if name not in self.files}
        return self._parts.get(table, [])

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self:
            raise KeyError(f"{table} is not among the tables that this step of the scenario {self.name} reads")
        (whole,) = self.shards(table)
        return whole

    def series(self, name: str) -> pd.DataFrame:
        """A series as annual values, with the record of its source."""
        if (key := f"series/{name}") not in self and key not in self._parts and self.computes:
            from sortcycle.steps.data import read_configured

            self._parts[key] = [read_configured(self.settings.data, name)]
        (table,) = self.shards(key)
        return table

    @property
    def parameters(self) -> dict[str, float]:
        listed = dict(zip(self["parameters"]["parameter"], self["parameters"]["value"], strict=True))
        return listed | {name: value for name, value in NEUTRAL.items() if name not in listed}  # as in release 1.0

    def details(self, table: str) -> dict[str, Any]:
        """A table's `attrs`. A stored table is not loaded for them alone: a long simulation would fill the memory."""
        if table in self.files and table not in self._parts:
            return read_provenance(self.files[table][0]).get("details", {})
        return self.shards(table)[0].attrs

    def at_hand(self) -> list[str]:
        """The results that are stored or computed so far. The search comes first, since what it says matters most."""
        names = (name for name in RESULT_TABLES if name in self and (name in self.files or name in self._parts))
        return sorted(names, key=lambda name: name != "starts")

    def notes(self, *tables: str, level: Level | None = None) -> list[Note]:
        """Those that arose in the named tables, or in all that are at hand."""
        found = (note for name in tables or self.at_hand() if name in self for note in notes_in(self.details(name)))
        return each_once(note for note in found if level in (None, note.level))

    def by_phase(self) -> pd.DataFrame:
        """Each outcome's mean in a boom and, if z is active, in a recession."""
        states = self["states"]
        if phases := states.attrs.get("phases"):  # those of a continuous z are not among its states
            return pd.DataFrame(phases).T
        weight, phase = states["probability"], states["recession"].map({False: "boom", True: "recession"})
        totals = states.drop(columns=["state", "probability", "recession"]).mul(weight, axis=0).groupby(phase).sum()
        return totals.div(weight.groupby(phase).sum(), axis=0)
