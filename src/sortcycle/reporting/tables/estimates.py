"""A scenario's parameters, their uncertainty and its fit: the tables of the estimation itself."""

import numpy as np
import pandas as pd

from sortcycle import paper
from sortcycle.model.parameters import DESCRIPTIONS, Z_PROCESS_PARAMETERS
from sortcycle.notes import FAILED_FIT, ON_A_BOUND, TAGS, US_TARGETS, Level
from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.labels import interval
from sortcycle.reporting.reliability import (
    caveats_of,
    estimates_of,
    failure,
    only_noise,
    parameters_of,
    shown_parameters,
    singled_out,
)
from sortcycle.reporting.symbols import meaning, sym
from sortcycle.reporting.tables.likelihood import posterior_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import PRINTED, country_of, departures
from sortcycle.reporting.wording import sentences, target_labels
from sortcycle.steps.scenario import Scenario


def calibrated(r: Scenario) -> list[str]:
    """What Table 2 lists: the paper's five, the law of a continuous z, and anything else that is estimated."""
    names = dict.fromkeys([*paper.TABLE_2_PARAMETERS, *Z_PROCESS_PARAMETERS["continuous"], *r.settings.estimation.free])
    return [name for name in names if name in r.parameters]


def described(name: str) -> str:
    if name == "z_share":
        return f"Share of {sym('z')} in the variance of TFP growth"
    return f"{sym(name)}, {meaning(name)}" if name in DESCRIPTIONS else sym(name)


def level_of(r: Scenario) -> str:
    return f"{100 * r.settings.inference.level:g}%"


def parameter_rows(names: list[str], values: dict[str, float]) -> pd.DataFrame:
    rows = [(sym(name), DESCRIPTIONS[name], values[name]) for name in names]
    return pd.DataFrame(rows, columns=["Parameter", "Description", "Value"])


def moment_rows(r: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    labels = [r.settings.moment_label(name) for name in table["moment"]]
    return pd.DataFrame({"Moment": labels, "Data": table["data"], "Model": table["model"]})


def _fit_rows(r: Scenario, marked: bool = True) -> pd.DataFrame:
    fit, computed = r["fit"], r["targets"].set_index("moment")["computed"]
    origin = fit["moment"].map(computed).map({True: "computed", False: "quoted"})
    if marked:
        origin = origin.mask(fit["moment"].isin(singled_out(r, US_TARGETS)), "US figure")
        origin += np.where(fit["moment"].isin(singled_out(r, FAILED_FIT)), ", missed", "")
    return moment_rows(r, fit).assign(Target=origin)


def _objective(r: Scenario) -> str:
    facts = r["fit"].attrs
    if not r.settings.method.has_objective:
        return f"The log likelihood is {facts['log_likelihood']:.2f}."
    return f"The objective is {facts['objective']:.4g}, with {facts['weights']} weights."


def _details(r: Scenario, *tables: str, level: Level | None = None) -> str:
    """Their notes, less those that are stated as caveats."""
    stated = set(map(str, caveats_of(r, *tables)))
    return sentences(*(str(note) for note in r.notes(*tables, level=level) if str(note) not in stated))


def table_1(r: Scenario) -> Table:
    fixed = [name for name in parameters_of(r) if name not in calibrated(r)]
    return Table(TABLES["table1"].title, {"": parameter_rows(fixed, r.parameters)})


def table_2(r: Scenario) -> Table:
    """Readers see which estimates lie on a bound, and which targets are borrowed or missed."""

    def panels(marked: bool) -> dict[str, pd.DataFrame]:
        names, on_bound = calibrated(r), singled_out(r, ON_A_BOUND) if marked else set()
        free = r.settings.estimation.free
        status = [TAGS[ON_A_BOUND] if name in on_bound else "estimated" if name in free else "fixed" for name in names]
        rows = parameter_rows(names, shown_parameters(r) if marked else r.parameters).assign(Status=status)
        return {"Panel A: Calibrated parameters": rows, "Panel B: Targets and model fit": _fit_rows(r, marked)}

    data = Table("", panels(marked=False)).to_frame()
    details = _details(r, "starts", "fit", level="warning")
    return Table(TABLES["table2"].title, panels(marked=True), _objective(r), data, details=details)


def _estimate_rows(r: Scenario, bootstrap: bool) -> pd.DataFrame:
    """Errors that measure simulation noise alone are called that, and get no interval."""
    table = estimates_of(r)
    frame = pd.DataFrame({"Parameter": table.index.map(described), "Estimate": table["estimate"].to_numpy()})

    def add(heading: str, rows: pd.DataFrame) -> None:
        ends = rows[["lower", "upper"]]
        ends = ends.mask(table["status"] == TAGS[ON_A_BOUND], ends.round(4), axis=0)
        if ends["lower"].count():
            frame[heading] = pd.Series(list(map(interval, ends["lower"], ends["upper"])), dtype=object)

    if only_noise(r):
        frame["Simulation noise"] = table["std_error"].to_numpy()
        frame["Estimate without noise"] = r["standard_errors"].get("estimate_without_noise")
    else:
        frame[r.settings.method.error_heading] = table["std_error"].to_numpy()
        add(f"{level_of(r)} interval", table)
    if bootstrap and "intervals" in r and not failure(r):
        method = "inversion" if r.settings.inference.bootstrap.method == "model" else "bootstrap"
        add(f"{level_of(r)} {method} interval", r["intervals"].set_index("parameter").reindex(table.index))
    if (table["status"] != "identified").any():
        frame["Status"] = table["status"].replace("identified", "").to_numpy()
    return frame.dropna(axis=1, how="all")


def _every_estimate(r: Scenario) -> pd.DataFrame:
    """For the CSV file, whose headings programs rely on."""
    errors = r["standard_errors"]
    columns = {"parameter": "Parameter", "estimate": "Estimate", "std_error": "Std. error"}
    columns |= {"lower": "Sandwich from", "upper": "Sandwich to"}
    frame = errors[list(columns)].rename(columns=columns)
    if "intervals" in r:
        intervals = r["intervals"].set_index("parameter").reindex(errors["parameter"])
        frame[["Bootstrap from", "Bootstrap to"]] = intervals[["lower", "upper"]].to_numpy()
    if only_noise(r):
        frame[["Sandwich from", "Sandwich to"]] = np.nan
        frame["Error measures"] = "simulation noise alone"
        frame["Estimate without noise"] = errors.get("estimate_without_noise")
    return frame if (errors["status"] == "identified").all() else frame.assign(Status=errors["status"])


def _freedom(r: Scenario) -> float:
    """The fewest degrees of freedom behind any interval."""
    errors = r["standard_errors"]
    return errors["degrees_of_freedom"][errors["lower"].notna()].min()


def _method(r: Scenario) -> str:
    """How the errors arose, for the note of a paper."""
    errors, test = r["standard_errors"], r["j_test"].iloc[0]
    if not errors["std_error"].count():
        return "There are no standard errors."
    if only_noise(r):
        return "Every target is quoted, so the errors measure simulation noise alone."
    p_value = test["p_value"] if pd.isna(short := test.get("p_value_small_sample")) else short
    return sentences(
        "Sandwich errors, taking the quoted targets as exact." if r.settings.exact_targets else "Sandwich errors.",
        f"Intervals use Student's t, with {_freedom(r):.1f} or more degrees of freedom." if _freedom(r) < 100 else "",
        f"J = {test['statistic']:.3g} (p = {p_value:.2g})." if test["valid"] else "",
    )


def estimates(r: Scenario) -> Table:
    if "posterior" in r:
        return posterior_table(r)
    if "standard_errors" not in r:
        rows = parameter_rows(calibrated(r), r.parameters)
        return Table("Parameters as set", {"": rows}, "No parameter is estimated in this scenario.")
    details = sentences(
        _details(r, "starts", level="warning"),
        _details(r, "standard_errors", "bootstrap", "intervals", "j_test"),
    )
    frame, note = _estimate_rows(r, bootstrap=True), f"{r.settings.method.title}. {_method(r)}"
    return Table(TABLES["estimates"].title, {"": frame}, note, _every_estimate(r), details=details)


def overview(r: Scenario) -> Table:
    """What a result prints: the estimates with their intervals, and the fit, from what is quick to compute."""
    if r.settings.estimation.free:
        first = {"Estimates": _estimate_rows(r, bootstrap=False)}
    else:
        of_shocks = [name for name in parameters_of(r) if name not in PRINTED]  # which the paper does not print
        names = list(dict.fromkeys([*calibrated(r), *departures(r), *of_shocks]))
        first = {"Parameters, as set": parameter_rows(names, r.parameters)}
    return Table(
        f"Scenario {r.name} ({country_of(r)})",
        first | ({"Fit": _fit_rows(r)} if len(r["fit"]) else {}),
        _objective(r),
        caveats=tuple(caveats_of(r, "fit", "standard_errors", "posterior_summary")),
        details=_details(r, "starts", "standard_errors", level="note"),
        labels=target_labels(r.settings),
    )


def identification_table(r: Scenario) -> Table:
    frame = r["identification"].drop(columns=["direction", "flat"]).rename(columns={"singular_value": "Singular value"})
    frame[r.settings.estimation.free] = frame[r.settings.estimation.free].where(frame.abs() > 1e-4, 0.0)
    note = (
        "Each row is a direction in which the parameters can move together, in percent changes. Its singular value "
        "says how much the targets then move: near zero, they cannot pin that direction down."
    )
    return Table(
        "Identification", {"": frame.rename(columns={name: sym(name) for name in r.settings.estimation.free})}, note
    )
