"""What changed between two runs or two scenarios, for readers: as a table and as a few lines."""

import pandas as pd

from sortcycle.config.variables import VARIABLES
from sortcycle.data.sample import year_ranges
from sortcycle.model.parameters import RANGES
from sortcycle.notes import ON_A_BOUND, caveats_in
from sortcycle.reporting.history import in_words
from sortcycle.reporting.labels import interval, number
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.typeset import Table

ENDS = ("lower", "upper")
INTERVALS = [f"{side}_{end}" for side in ("old", "new") for end in ENDS]


def _years(years: pd.Series) -> str:
    listed = year_ranges(years) or "none"
    return listed if listed.count(",") < 3 else f"{len(years)} years in {years.min()}-{years.max()}"


def _observation_rows(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name, group in table[table["kind"] == "observation"].groupby("name", sort=False):
        years = [_years(group.loc[group["status"] == s, "year"]) for s in ("revised", "added", "removed")]
        relative = (100 * group["change"] / group["old"].where(group["old"] != 0)).abs().max()
        rows.append((VARIABLES[name].label if name in VARIABLES else name.capitalize(), *years, relative))
    return pd.DataFrame(rows, columns=["Series", "Revised", "Added", "Removed", "Largest change, %"])


def _size(table: pd.DataFrame) -> pd.Series:
    """The largest move of a number or of an end of its interval, over its size. One that came or went has 1."""
    moves = [table["change"], *(table[f"new_{end}"] - table[f"old_{end}"] for end in ENDS)]
    size = pd.concat(moves, axis=1).abs().max(axis=1) / table[["old", "new"]].abs().max(axis=1)
    return size.fillna(0).mask(table["status"].isin(["added", "removed"]), 1)


def for_readers(table: pd.DataFrame) -> pd.DataFrame:
    """With the largest change first, and an estimate on a bound as the bound. Earlier releases stored no intervals."""
    table = table.assign(**{column: float("nan") for column in INTERVALS if column not in table})
    names = [name for caveat in caveats_in(table.attrs) if caveat.code == ON_A_BOUND for name in caveat.about]
    numbers, rows = (
        table[["old", "new", "change", *INTERVALS]],
        table["name"].isin(names) & (table["kind"] == "estimate"),
    )
    table = table.assign(**numbers.mask(rows, numbers.round(4) + 0, axis=0))
    return table.assign(size=_size(table)).sort_values("size", ascending=False, kind="stable")


def _interval(row: pd.Series, side: str) -> str:
    return interval(row[f"{side}_lower"], row[f"{side}_upper"])


def _name(name: str) -> str:
    return sym(name) if name in RANGES else name.replace("_", " ")


def _value_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Everything but the observations and the fixed parameters that stayed."""
    idle = (table["kind"] == "parameter") & (table["status"] == "unchanged")
    rows = table[(table["kind"] != "observation") & ~idle]
    values = rows[["kind", "name", "old", "new", "change"]].rename(columns=str.capitalize)
    values["Name"] = list(map(_name, values["Name"]))
    return values


def _interval_rows(table: pd.DataFrame) -> pd.DataFrame:
    rows = table.dropna(subset=["old_lower", "new_lower"], how="all")
    lines = [(_name(row["name"]), _interval(row, "old"), _interval(row, "new")) for _, row in rows.iterrows()]
    return pd.DataFrame(lines, columns=["Name", "Old", "New"], dtype=object)


def _caveat_rows(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(table.attrs.get("changed_caveats", {}).items(), columns=["Caveat", "Change"])


def _title(table: pd.DataFrame) -> str:
    return f"From {in_words(table.attrs['old'])} to {in_words(table.attrs['new'])}"


def _other_note(table: pd.DataFrame) -> str:
    others = table.attrs["other_differences"]
    return f"These differ too: {', '.join(others)}." if others else ""


def revision_table(table: pd.DataFrame) -> Table:
    shown = for_readers(table)
    panels = {
        "Observations": _observation_rows(table),
        "Targets and estimates": _value_rows(shown),
        "Intervals": _interval_rows(shown),
        "Caveats": _caveat_rows(table),
    }
    return Table(
        _title(table),
        {heading: frame for heading, frame in panels.items() if len(frame)},
        "The largest change comes first. A cost of recessions is in percent of consumption.",
        details=_other_note(table),
        caveats=tuple(caveats_in(table.attrs)),
    )


def _line(row: pd.Series) -> str:
    name = row["name"] if row["kind"] in ("target", "estimate") else f"{row['name']} ({row['kind']})"
    line = f"{name}: {number(row['old'])} -> {number(row['new'])} ({number(row['change'])})"
    if pd.isna(row["old_lower"]) and pd.isna(row["new_lower"]):
        return line
    return f"{line}, interval {_interval(row, 'old')} -> {_interval(row, 'new')}"


def revision_summary(table: pd.DataFrame) -> list[str]:
    """A sentence of counts, then a line for each number that moved, with the largest change first."""
    shown, changed = for_readers(table), table[table["status"] != "unchanged"]
    counts = [f"{(changed['kind'] == kind).sum():,} {kind}(s)" for kind in ("observation", "target", "estimate")]
    head = f"{_title(table)}, {', '.join(counts)} changed. {_other_note(table)}"
    if len(countries := table.attrs.get("countries", [])) > 1:
        head = (
            f"{in_words(table.attrs['old'])} describes {countries[0]} and {in_words(table.attrs['new'])} "
            f"{countries[1]}, so their data are not compared."
        )
    moved = shown[shown["kind"].isin(["target", "estimate", "fit", "welfare"]) & (shown["size"] > 1e-9)]
    return [
        head.strip(),
        *(_line(row) for _, row in moved.iterrows()),
        *(f"The caveat '{tag}' is {change}." for tag, change in _caveat_rows(table).itertuples(index=False)),
        *(f"CAVEAT: {caveat.fact}" for caveat in caveats_in(table.attrs)),
    ]
