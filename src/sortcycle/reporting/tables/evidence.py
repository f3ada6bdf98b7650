"""The evidence on the paper's two facts, as a table and as a finding."""

from typing import NamedTuple

import pandas as pd

from sortcycle.config.countries import country_name
from sortcycle.notes import caveats_in, notes_in
from sortcycle.prose import listed
from sortcycle.reporting.labels import ABSENT, Figures
from sortcycle.reporting.tables.typeset import Table

TITLE = "Correlation of wage and productivity dispersion with GDP"
SHORT_NAMES = {"grid": "GRID", "disp": "Census and BLS", "gos2014": "Guvenen et al. (2014)"}
DIRECTIONS = {1: "procyclical", -1: "countercyclical"}
MOVEMENTS = {1: "falls in recessions", -1: "rises in recessions"}
OTHER_SAMPLES = "The bundled and downloadable series are not the paper's own samples."
CAVEAT = (
    "The bundled and downloadable series are not the paper's own samples: its wage series is from Song et al. (2019), "
    "and it takes productivity dispersion from other studies. They are short, so they can fail to confirm its facts "
    "without refuting them."
)


class Fact(NamedTuple):
    subject: str
    variables: tuple[str, ...]
    sign: int  # of the correlation with GDP, according to the paper

    def rows(self, evidence: pd.DataFrame) -> pd.DataFrame:
        numbers = pd.DataFrame(evidence.to_dict("list"))  # without `attrs`, which pandas would copy at every operation
        return numbers[numbers["variable"].isin(self.variables)]

    @property
    def heading(self) -> str:
        return f"{self.subject.capitalize()}: {DIRECTIONS[self.sign]} in the paper"


FACTS = (
    Fact("wage dispersion", ("wage_inequality",), 1),
    Fact("productivity dispersion", ("tfpq_dispersion", "tfpr_dispersion"), -1),
)


class EvidenceFinding(NamedTuple):
    headline: str
    detail: str
    caveat: str


def by_series(rows: pd.DataFrame) -> dict[tuple[str, str, str], pd.DataFrame]:
    """The rows of each series, by its name, its country's name and its years."""
    groups = rows.groupby(["series", "country", "first_year", "last_year"], sort=False)
    return {(name, country_name(code), f"{first}-{last}"): own for (name, code, first, last), own in groups}


def _signed(value: float) -> str:
    return f"{round(value, 2) + 0:.2f}".replace("-", "−")


def evidence_table(evidence: pd.DataFrame) -> Table:
    filters, panels = evidence["filter"].unique(), {}
    for fact in FACTS:
        lines = []
        for (name, country, years), own in by_series(fact.rows(evidence)).items():
            rows = [own.set_index("filter").reindex(filters).iloc[i] for i in range(len(filters))]
            values = (ABSENT if pd.isna(row["correlation"]) else _signed(row["correlation"]) for row in rows)
            ends = (
                "" if pd.isna(row["lower"]) else f"[{_signed(row['lower'])}, {_signed(row['upper'])}]" for row in rows
            )
            lines += [
                [f"{country}, {years}", *map(Figures, values)],
                [SHORT_NAMES.get(name, name), *map(Figures, ends)],
            ]
        panels[fact.heading] = pd.DataFrame(lines, columns=["Series", *filters], dtype=object)
    method = (
        "Each variance against its own country's log real GDP, both detrended over the years shown. "
        f"In brackets, {evidence.attrs['level']:.0%} intervals that allow for serial correlation."
    )
    details = " ".join(str(note) for note in notes_in(evidence.attrs) if not note.tag)
    caveats = tuple(caveats_in(evidence.attrs))
    return Table(TITLE, panels, f"{method} {OTHER_SAMPLES}", evidence, caveats=caveats, details=details)


def _clear(rows: pd.DataFrame, sign: int) -> int:
    """How many intervals lie wholly on one side of zero."""
    return int((rows["lower"] > 0 if sign > 0 else rows["upper"] < 0).sum())


def _robust(rows: pd.DataFrame, sign: int) -> list[str]:
    """The series that have this sign under every filter, and clearly so under most."""
    return [
        f"{name}, {country}"
        for (name, country, _), own in by_series(rows).items()
        if (sign * own["correlation"] > 0).all() and 2 * _clear(own, sign) > len(own)
    ]


def _verdict(fact: Fact, rows: pd.DataFrame) -> str:
    count, claimed, opposite = len(by_series(rows)), len(_robust(rows, fact.sign)), len(_robust(rows, -fact.sign))
    if count == 1:
        sign = -fact.sign if opposite else fact.sign
        return f"{fact.subject} is {'' if claimed or opposite else 'not '}robustly {DIRECTIONS[sign]} in the one series"
    share = {0: "none of", count: "all"}.get(claimed, f"{claimed} of")
    against = f", and {DIRECTIONS[-fact.sign]} in {opposite}" if opposite else ""
    return f"{fact.subject} is robustly {DIRECTIONS[fact.sign]} in {share} {count} series{against}"


def _counts(fact: Fact, rows: pd.DataFrame) -> str:
    robust = (f" Robustly {word}: {'; '.join(names)}." for s, word in DIRECTIONS.items() if (names := _robust(rows, s)))
    return (
        f"For {fact.subject}, the {len(rows)} correlations with GDP run from {_signed(rows['correlation'].min())} to "
        f"{_signed(rows['correlation'].max())}, and {(fact.sign * rows['correlation'] > 0).sum()} have the paper's "
        f"sign. Of their intervals, {_clear(rows, 1) or 'none'} lie wholly above zero and {_clear(rows, -1) or 'none'} "
        f"wholly below.{''.join(robust)}"
    )


def evidence_finding(evidence: pd.DataFrame) -> EvidenceFinding:
    held = [(fact, rows) for fact in FACTS if len(rows := fact.rows(evidence))]
    rule = (
        "Robustly means with that sign under every filter, and with a "
        f"{evidence.attrs['level']:.0%} interval clear of zero under most."
    )
    headline = f"In the data at hand, {'; '.join(_verdict(fact, rows) for fact, rows in held)}."
    countries = listed(map(country_name, evidence["country"].unique()))
    pooled = f"The counts pool the series of {evidence['country'].nunique()} countries: {countries}."
    detail = " ".join([pooled, *(_counts(fact, rows) for fact, rows in held), rule])
    if any(_robust(rows, sign) for _, rows in held for sign in DIRECTIONS):
        return EvidenceFinding(headline, detail, CAVEAT)
    claims = " or that ".join(f"{fact.subject} {MOVEMENTS[fact.sign]}" for fact, _ in held)
    return EvidenceFinding(
        f"The data at hand do not confirm that {claims}.",
        f"No series moves robustly with GDP or against it. {detail}",
        CAVEAT,
    )
