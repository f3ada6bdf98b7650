"""The posterior, and the comparison of models, as a table for readers."""

import numpy as np
import pandas as pd

from sortcycle.data.sample import year_ranges
from sortcycle.notes import caveats_in
from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.labels import Figures, interval
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

SHARE = f"Share of {sym('z')}"


def _posterior(summary: pd.DataFrame) -> pd.DataFrame:
    is_share = summary["parameter"] == "z_share"
    shown = summary.filter(["estimate", "lower", "upper", "maximum"]).mul(np.where(is_share, 100, 1), axis=0)
    columns = {
        "Parameter": summary["parameter"].map(sym).mask(is_share, f"{SHARE}, percent"),
        "Median": shown["estimate"],
        f"{100 * summary.attrs['level']:g}% interval": pd.Series(
            list(map(interval, shown["lower"], shown["upper"])), dtype=object
        ),
        "Maximum": shown.get("maximum"),
        "Prior": summary["prior"].fillna("").str.replace("-0", "−0"),
    }
    return pd.DataFrame({heading: column for heading, column in columns.items() if column is not None})


def _models(compared: pd.DataFrame) -> pd.DataFrame:
    models = {"Labor share moved by": compared["moved_by"].map(sym)}
    for heading, column in (("Log evidence", "log_evidence"), ("Std. error", "std_error"), ("Probability",) * 2):
        written = (f"{value:.2f}".replace("-", "−").replace("nan", "–") for value in compared[column.lower()])
        models[heading] = pd.Series(list(map(Figures, written)), dtype=object)
    return pd.DataFrame(models)


def posterior_table(r: Scenario) -> Table:
    s, summary, title = r.settings, r["posterior_summary"], TABLES["estimates"].title
    note = sentences(
        f"{s.method.title} of {s.method.series_in_words(s)}, {year_ranges(summary.attrs['years'])}.",
        f"The share of {sym('z')} is of the variance of TFP growth." if "z_share" in set(summary["parameter"]) else "",
    )
    details = (
        f"The posterior pools {s.estimation.runs} independent runs of {s.estimation.particles:,} draws, whose largest "
        f"R-hat is {summary['r_hat'].max():.3f}."
    )
    if "model_comparison" not in r:
        evidence = f"The log evidence is {summary.attrs['log_evidence']:.1f}."
        return Table(title, {"": _posterior(summary)}, sentences(note, evidence), summary, details=details)
    compared, found = r["model_comparison"], summary["maximum"].count()
    maximum = "The maximum is that of the likelihood, within the priors." if found else "No maximum was found."
    return Table(
        title,
        {"Panel A: The posterior": _posterior(summary), "Panel B: Two models compared": _models(compared)},
        sentences(note, maximum),
        pd.concat([summary, compared], ignore_index=True),
        caveats=tuple(caveats_in(compared.attrs)),
        details=(
            f"{details} The probabilities take both models to be equally likely beforehand, and the standard errors "
            "measure the disagreement among runs."
        ),
    )
