"""The data behind a run: where each series came from, and how it was read."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sortcycle.config.countries import country_name
from sortcycle.config.variables import VARIABLES
from sortcycle.steps.scenario import Scenario

FRED_NOTICE = (
    "This product uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank of St. Louis."
)
EVIDENCE = "the test of the paper's two facts"


class Source(NamedTuple):
    record: Mapping[str, Any]  # of data.series.prepare_series
    users: list[str]

    @property
    def subject(self) -> str:
        name = self.record["series"]
        return VARIABLES[name].label if name in VARIABLES else name.replace("_", " ").capitalize()

    @property
    def country(self) -> str:
        return country_name(self.record["country"])

    @property
    def reading(self) -> str:
        """How the file was read, in a line."""
        record = self.record
        chosen = [f"{name} {value}" for name, value in record.get("selection", {}).items() if name != "sheet"]
        kept = record.get("rows_kept")
        parts = {
            "sheet": record.get("sheet") or record.get("selection", {}).get("sheet"),
            "column": record.get("column"),
            "rows kept": kept
            and f"{kept:,} of {record['rows_in_table']:,}" + (f" ({', '.join(chosen)})" if chosen else ""),
            "frequency": record.get("frequency"),
            "transformation": record.get("transformation"),
        }
        return "; ".join(f"{name}: {value}" for name, value in parts.items() if value)


def sources_of(run: Iterable[Scenario], evidence: Iterable[Mapping[str, Any]] = ()) -> list[Source]:
    """Each distinct series that a scenario reads, then those that only the evidence does."""
    used = [
        (r.name, record | {"label": r.settings.data.series[name].label or record["label"]})
        for r in run
        for name, record in r["observations"].attrs["sources"].items()
    ]
    found: dict[tuple[str, ...], Source] = {}
    for user, record in [*used, *((EVIDENCE, record) for record in evidence)]:
        source = Source(record, [])
        key = (
            record["series"],
            record["sha256"],
            record["country"],
            source.reading,
            record["origin"],
            record["rights"],
        )
        if user not in (users := found.setdefault(key, source).users):
            users.append(user)
    return list(found.values())


def by_file(sources: Iterable[Source]) -> list[list[Source]]:
    files: dict[tuple[str, str], list[Source]] = {}
    for source in sources:
        files.setdefault((source.record["file"], source.record["sha256"]), []).append(source)
    return list(files.values())


def fred_notice(sources: Iterable[Source]) -> str | None:
    return FRED_NOTICE if any(source.record["kind"] == "fred" for source in sources) else None
