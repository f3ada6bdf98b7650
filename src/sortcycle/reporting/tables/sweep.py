"""The sweep as a table and a summary."""

from string import ascii_lowercase

import pandas as pd

from sortcycle.config.countries import country_name
from sortcycle.notes import NOT_CONVERGED, TAGS, US_TARGETS, caveats_in, notes_in
from sortcycle.notes.likelihood import CORRELATED, HELD_BY_PRIOR, LOW_SHARE, SET_BY_PRIOR, YEARS_LEFT_OUT
from sortcycle.reporting.labels import Figures, cell, interval
from sortcycle.reporting.symbols import as_plain, sym
from sortcycle.reporting.tables.likelihood import SHARE
from sortcycle.reporting.tables.typeset import Table, as_text
from sortcycle.reporting.wording import first_sentence, sentences, worded

COUNTRY = "data.country"
MEANINGS = {
    TAGS[NOT_CONVERGED]: "the sampler has not converged",
    CORRELATED: "the implied shocks are not independent, as the model assumes",
    HELD_BY_PRIOR: "a parameter lies at the far end of its prior",
    SET_BY_PRIOR: "the data say little about a parameter",
    LOW_SHARE: f"the labor share is low for the fixed {sym('gamma')}, which forces {sym('z')} to be large",
}


def of_posteriors(sweep: pd.DataFrame) -> bool:
    return "log_evidence" in sweep


def of_countries(sweep: pd.DataFrame) -> bool:
    """Whether it compares z's share across countries, and varies nothing else."""
    return of_posteriors(sweep) and sweep.attrs["settings"] == [COUNTRY]


def level_of(sweep: pd.DataFrame) -> str:
    return f"{100 * level:g}% interval" if (level := sweep.attrs.get("level")) else "interval"


def by_point(sweep: pd.DataFrame) -> pd.DataFrame:
    """One row for each point: its settings, then its estimates and its objective or log evidence."""
    points = sweep.drop_duplicates("point").set_index("point")
    estimates = sweep.pivot(index="point", columns="parameter", values="estimate")[sweep["parameter"].unique()]
    fit = points["log_evidence" if of_posteriors(sweep) else "objective"]
    return pd.concat([points[sweep.attrs["settings"]], estimates, fit], axis=1)


def own_caveats(sweep: pd.DataFrame) -> pd.Series:
    """By point, the tags of its caveats, less those that are stated for the whole sweep."""
    stated = {TAGS[US_TARGETS], *(caveat.tag for caveat in caveats_in(sweep.attrs))}
    if of_countries(sweep):
        stated.add(YEARS_LEFT_OUT)
    points = sweep.drop_duplicates("point").set_index("point").reindex(columns=["status", "caveats"]).fillna("")
    tags = points["caveats"].map(lambda text: "; ".join(tag for tag in text.split("; ") if tag not in stated))
    return tags.mask(points["status"] == "failed", "failed")


def shares_by_country(sweep: pd.DataFrame) -> pd.DataFrame:
    """The rows of z's share, by point, with the country's name and its own caveats."""
    shares = sweep[sweep["parameter"] == "z_share"].set_index("point")
    return shares.assign(name=shares[COUNTRY].map(country_name), own_caveats=own_caveats(sweep))


def _heading(setting: str) -> str:
    """'Detrend method' for data.detrend.method."""
    section, _, rest = setting.partition(".")
    words = (rest if section in ("data", "estimation", "inference") else setting).replace(".", " ").replace("_", " ")
    return sym(rest) if section == "parameters" else words.capitalize()


def _figures(cells: list[str], index: pd.Index | None = None) -> pd.Series:
    return pd.Series(list(map(Figures, cells)), index, dtype=object)


def _country_table(sweep: pd.DataFrame) -> Table:
    shares, points = shares_by_country(sweep).sort_values("name"), by_point(sweep)
    found, failed = shares[shares["status"] != "failed"], shares[shares["status"] == "failed"]
    tags = found["own_caveats"].map(lambda text: list(filter(None, text.split("; "))))
    letters = dict(zip(sorted({tag for own in tags for tag in own}), ascii_lowercase, strict=False))  # to fit a page
    ends = [f"[{100 * row.lower:.2f}, {100 * row.upper:.1f}]" for row in found.itertuples()]
    estimated = {
        "Country": found["name"],
        "Years": found["years"].astype(int),
        f"{SHARE}, %": _figures([f"{100 * share:.2f}" for share in found["estimate"]], found.index),
        level_of(sweep): _figures(ends, found.index),
        "Caveats": tags.map(lambda own: ", ".join(sorted(letters[tag] for tag in own))),
    }
    reasons = {"Country": failed["name"], "Reason": failed["message"].map(lambda text: worded(first_sentence(text)))}
    panels = {"Estimated": pd.DataFrame(estimated), "Not estimated": pd.DataFrame(reasons)}
    columns = {"estimate": "z_share", "lower": "z_share_lower", "upper": "z_share_upper"}
    data = shares[[COUNTRY, "name", "status", "years", *columns]].rename(columns=columns)
    return Table(
        f"The share of {sym('z')} in the variance of TFP growth, by country",
        {heading: frame for heading, frame in panels.items() if len(frame)},
        sentences(
            "Posterior medians, from the likelihood of each country's labor share and TFP. Years in which the source "
            "repeats or interpolates the labor share are left out, and not counted.",
            *(f"Note {letter}: {MEANINGS.get(tag, tag)}." for tag, letter in letters.items()),
        ),
        data.join(points.drop(columns=[COUNTRY, "z_share"])).join(shares[["caveats", "message"]]),
        caveats=tuple(caveats_in(sweep.attrs)),
    )


def _estimate_cell(row: pd.Series) -> str:
    if row.get("on_bound") is True:
        return f"{cell(round(row['estimate'], 4) + 0)} (bound)"
    if pd.isna(row["lower"]) or pd.isna(row["std_error"]):
        return cell(row["estimate"])
    spread = interval(row["lower"], row["upper"]) if row["parameter"] == "z_share" else f"({cell(row['std_error'])})"
    return f"{cell(row['estimate'])} {spread}"


def sweep_table(sweep: pd.DataFrame) -> Table:
    """Readers see each estimate with its standard error. The CSV has the names of the settings."""
    if of_countries(sweep):
        return _country_table(sweep)
    points, settings, tags = by_point(sweep).reset_index(), sweep.attrs["settings"], own_caveats(sweep)
    frame = points[settings].rename(columns=_heading)
    for name, rows in sweep.groupby("parameter", sort=False):
        own = rows.set_index("point").reindex(points["point"])
        heading = (
            f"{SHARE}, 0 to 1" if name == "z_share" else sym(name) + (" (estimated)" if sym(name) in frame else "")
        )
        frame[heading] = _figures([_estimate_cell(row) for _, row in own.iterrows()])
    frame["Log evidence" if of_posteriors(sweep) else "Objective"] = points.iloc[:, -1]
    if tags.any():
        frame["Caveats"] = tags.to_numpy()
    if "caveats" in sweep:
        points["caveats"] = sweep.drop_duplicates("point")["caveats"].to_numpy()
    for column in ("std_error", "lower", "upper"):
        wide = sweep.pivot(index="point", columns="parameter", values=column)[sweep["parameter"].unique()]
        points = points.join(wide.add_suffix(f"_{column}"), on="point")
    failed = (tags == "failed").sum()
    note = sentences(
        f"Posterior medians, with standard deviations in parentheses and the {level_of(sweep)} in brackets."
        if of_posteriors(sweep)
        else "Standard errors, where there are any, are in parentheses.",
        f"Points that failed: {failed}." if failed else "",
    )
    stated = tuple(caveats_in(sweep.attrs))
    return Table("Estimates over the grid of settings", {"": frame}, note, points, caveats=stated)


def sweep_summary(sweep: pd.DataFrame) -> str:
    table, messages = sweep_table(sweep), []
    panels = list(table.panels.values())
    if not of_countries(sweep):
        panels = [pd.concat([by_point(sweep).index.to_frame(index=False, name="Point"), *panels], axis=1)]
        said = sweep.drop_duplicates("point").query("message != ''")
        messages = [f"Point {row.point}: {row.message}" for row in said.itertuples()]
    lines = [*map(as_text, panels), as_plain(table.footnote), *(caveat.fact for caveat in table.caveats), *messages]
    return "\n".join([*lines, *map(str, notes_in(sweep.attrs)), "See results/sweep/", ""])
