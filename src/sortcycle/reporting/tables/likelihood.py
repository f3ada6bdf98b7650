"""The posterior, and the comparison of models, as a table for readers."""

import pandas as pd

from sortcycle.data.sample import year_ranges
from sortcycle.notes import caveats_in
from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.labels import Figures, interval
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.scenario import Scenario

SHARE = f"Share of {sym('z')}"


def posterior_table(r: Scenario) -> Table:
    summary, compared = r["posterior_summary"], r["model_comparison"]
    is_share = summary["parameter"] == "z_share"
    shown = summary[["estimate", "lower", "upper", "maximum"]].mul(1 + 99 * is_share, axis=0)
    ends = map(interval, shown["lower"], shown["upper"])
    posterior = {
        "Parameter": summary["parameter"].map(sym).mask(is_share, f"{SHARE}, percent"),
        "Median": shown["estimate"],
        f"{100 * summary.attrs['level']:g}% interval": pd.Series(list(ends), dtype=object),
        "Maximum": shown["maximum"],
        "Prior": summary["prior"].fillna("").str.replace("-0", "−0"),
    }
    models = {"Labor share moved by": compared["moved_by"].map(sym)}
    for heading, column in (("Log evidence", "log_evidence"), ("Std. error", "std_error"), ("Probability",) * 2):
        written = (f"{value:.2f}".replace("-", "−").replace("nan", "–") for value in compared[column.lower()])
        models[heading] = pd.Series(list(map(Figures, written)), dtype=object)
    estimation, found = r.settings.estimation, summary["maximum"].count()
    maximum = "The maximum is that of the likelihood, within the priors." if found else "No maximum was found."
    return Table(
        TABLES["estimates"].title,
        {"Panel A: The posterior": pd.DataFrame(posterior), "Panel B: Two models compared": pd.DataFrame(models)},
        f"Exact likelihood of the labor share and TFP, {year_ranges(summary.attrs['years'])}. The share of "
        f"{sym('z')} is of the variance of TFP growth. {maximum}",
        pd.concat([summary, compared], ignore_index=True),
        caveats=tuple(caveats_in(compared.attrs)),
        details=(
            f"The posterior pools {estimation.runs} independent runs of {estimation.particles:,} draws, whose largest "
            f"R-hat is {summary['r_hat'].max():.3f}. The probabilities take both models to be equally likely "
            "beforehand, and the standard errors measure the disagreement among runs."
        ),
    )
