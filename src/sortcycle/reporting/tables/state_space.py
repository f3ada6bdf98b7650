"""Each shock's share of each series, for readers."""

import pandas as pd

from sortcycle.estimation.state_space.shares import NEGLIGIBLE
from sortcycle.estimation.state_space.structure import IN_WORDS
from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.labels import ABSENT, Figures
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

SOURCES = {"wedges": "Both wedges", "trend": "Own trend", "noise": "Noise", "rest": "Own trend and noise"}


def source_label(name: str) -> str:
    return SOURCES.get(name) or sym(name)


def series_label(name: str) -> str:
    words = IN_WORDS[name].removeprefix("the ")
    return words[0].upper() + words[1:]


def in_order(shares: pd.DataFrame) -> list[str]:
    """The sources of movement, with the sum of the wedges first."""
    return sorted(shares["shock"].unique(), key=lambda name: (name != "wedges", name in SOURCES))


def _cells(row: pd.Series) -> tuple[Figures, Figures]:
    """The share, and the interval beneath it."""
    if pd.isna(row["share"]):
        return Figures(ABSENT), Figures("")
    ends = f"[{100 * row['lower']:.1f}, {100 * row['upper']:.1f}]" if row["upper"] - row["lower"] > NEGLIGIBLE else ""
    return Figures(f"{'†' if row['prior_driven'] else ''}{100 * row['share']:.1f}"), Figures(ends)


def shock_shares(r: Scenario) -> Table:
    shares, lines = r["shock_shares"], []
    series = shares["series"].unique()
    for source in in_order(shares):
        own = shares[shares["shock"] == source].set_index("series").reindex(series)
        values, ends = zip(*(_cells(row) for _, row in own.iterrows()), strict=True)
        lines.append([source_label(source), *values])
        if any(ends):
            lines.append(["", *ends])
    note = sentences(
        f"Percent of the variance of each series' yearly changes. The wedges are {sym('z')} and {sym('z_k')}.",
        f"Posterior medians, which need not add up, above {100 * shares.attrs['level']:g}% intervals."
        if shares["lower"].count()
        else "",
        "† The data leave this share to the prior." if shares["prior_driven"].any() else "",
    )
    frame = pd.DataFrame(lines, columns=["Source", *map(series_label, series)], dtype=object)
    details = sentences(*(str(note) for note in r.notes("shock_shares") if not note.tag))
    return Table(TABLES["shock_shares"].title, {"": frame}, note, shares, details=details)
