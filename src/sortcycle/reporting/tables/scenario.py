"""The tables of one scenario."""

import pandas as pd

from sortcycle import paper
from sortcycle.model.parameters import DESCRIPTIONS
from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.labels import DIRECTIONS, OUTCOMES, number
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.scenario import Scenario


def _table(name: str, frame: pd.DataFrame, *notes: str) -> Table:
    return Table(TABLES[name], {"": frame}, " ".join(notes))


def calibrated(r: Scenario) -> list[str]:
    """What Table 2 lists: the paper's five, and anything else that is estimated."""
    names = dict.fromkeys([*paper.TABLE_2_PARAMETERS, *r.settings.estimation.free])
    return [name for name in names if name in r.parameters]


def only_noise(r: Scenario) -> bool:
    """Whether the errors measure nothing but the simulation's noise."""
    s = r.settings
    return bool(s.estimation.free) and len(s.exact_targets) == len(s.targets) and s.estimation.moments != "ergodic"


def _parameter_rows(r: Scenario, names: list[str]) -> pd.DataFrame:
    rows = [(name, DESCRIPTIONS[name], r.parameters[name]) for name in names]
    return pd.DataFrame(rows, columns=["Parameter", "Description", "Value"])


def _moment_rows(r: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    labels = [r.settings.moment_label(name) for name in table["moment"]]
    return pd.DataFrame({"Moment": labels, "Data": table["data"], "Model": table["model"]})


def fit_rows(r: Scenario) -> pd.DataFrame:
    computed = r["targets"]["computed"].map({True: "computed", False: "quoted"})
    return _moment_rows(r, r["fit"]).assign(Target=computed)


def objective_note(r: Scenario) -> str:
    return f"The objective is {r['fit'].attrs['objective']:.4g}, with {r['fit'].attrs['weights']} weights."


def _table_2(r: Scenario) -> Table:
    names = calibrated(r)
    status = ["estimated" if name in r.settings.estimation.free else "fixed" for name in names]
    panels = {
        "Panel A: Calibrated parameters": _parameter_rows(r, names).assign(Status=status),
        "Panel B: Targets and model fit": fit_rows(r),
    }
    return Table(TABLES["table2"], panels, objective_note(r))


def estimate_rows(r: Scenario, bootstrap: bool = True) -> pd.DataFrame:
    if "standard_errors" not in r:
        return _parameter_rows(r, calibrated(r))
    errors = r["standard_errors"]
    columns = {"parameter": "Parameter", "estimate": "Estimate", "std_error": "Std. error"}
    columns |= {"lower": "Sandwich from", "upper": "Sandwich to"}
    frame = errors[list(columns)].rename(columns=columns)
    if bootstrap and "intervals" in r:
        intervals = r["intervals"].set_index("parameter").reindex(errors["parameter"])
        frame[["Bootstrap from", "Bootstrap to"]] = intervals[["lower", "upper"]].to_numpy()
    return frame if (errors["status"] == "identified").all() else frame.assign(Status=errors["status"])


def _estimates(r: Scenario) -> Table:
    if "standard_errors" not in r:
        return Table("Parameters as set", {"": estimate_rows(r)}, "No parameter is estimated in this scenario.")
    level = f"Intervals are at the {100 * r.settings.inference.level:g}% level."
    if (freedom := r["standard_errors"]["degrees_of_freedom"].min()) < 100:
        level += f" They allow for a short sample by Student's t, with as few as {freedom:.1f} degrees of freedom."
    return _table("estimates", estimate_rows(r), level, *r.notes("standard_errors", "bootstrap", "j_test"))


def _untargeted(r: Scenario) -> Table:
    frame = _moment_rows(r, r["untargeted"]).assign(**{"Years of data": r["untargeted"]["years"]})
    unfiltered = " The model's series are not filtered." * (r.settings.estimation.model_filter == "none")
    return _table("untargeted", frame, f"Detrending: {r['detrended'].attrs['filter']}.{unfiltered}")


def _states(r: Scenario) -> Table:
    frame = r.by_phase()[list(OUTCOMES)].rename(index=str.capitalize, columns=OUTCOMES).T
    accuracy = r["accuracy"].iloc[0]
    return _table(
        "states",
        frame.rename_axis(index="Outcome", columns=None).reset_index(),
        "At K = 1, averaged over any other shocks.",
        f"The household's largest Euler error is {accuracy['max_euler_error']:.1e} for capital between",
        f"{number(accuracy['solved_capital_min'])} and {number(accuracy['solved_capital_max'])};",
        f"the simulation visits {number(accuracy['visited_capital_min'])}",
        f"to {number(accuracy['visited_capital_max'])}.",
    )


def signs_as_claimed(signs: pd.DataFrame) -> pd.Series:
    claimed = [paper.SIGNS[shock][variable] for shock, variable in zip(signs["shock"], signs["variable"], strict=True)]
    return signs["sign"] == claimed


def _signs(r: Scenario) -> Table:
    signs, shocks = r["signs"], r["signs"]["shock"].unique()
    frame = signs.assign(word=signs["sign"].map(DIRECTIONS)).pivot(index="shock", columns="variable", values="word")
    frame = frame.loc[shocks, signs["variable"].unique()].rename(columns=OUTCOMES)
    frame["As the paper says"] = signs_as_claimed(signs).groupby(signs["shock"]).all().map({True: "yes", False: "no"})
    frame = frame.rename_axis(index="Shock", columns=None).reset_index()
    return _table("signs", frame, "The sign of the response on impact to a rise in each variable.")


def _variance_shares(r: Scenario) -> Table:
    columns = {"shock": "Shock", "share": "As targeted", "share_unfiltered": "Unfiltered"}
    note = "Of log TFP in the ergodic distribution, after the model's filter (as targeted) and before it."
    return _table("variance_shares", r["variance_shares"].round(12).rename(columns=columns), note)


def _table_1(r: Scenario) -> Table:
    return _table("table1", _parameter_rows(r, [name for name in r.parameters if name not in calibrated(r)]))


BUILDERS = {
    "table1": _table_1,
    "table2": _table_2,
    "estimates": _estimates,
    "untargeted": _untargeted,
    "states": _states,
    "signs": _signs,
    "variance_shares": _variance_shares,
}


def tables_for(r: Scenario) -> list[str]:
    return list(BUILDERS)


def scenario_table(r: Scenario, name: str) -> Table:
    return BUILDERS[name](r)


def overview(r: Scenario) -> Table:
    """The estimates and the fit, from what is quick to compute."""
    if "standard_errors" in r:
        first = {"Estimates": estimate_rows(r, bootstrap=False)}
    else:
        first = {"Parameters, as set": _parameter_rows(r, calibrated(r))}
    notes = [objective_note(r), *r.notes("starts", "standard_errors", level="note")]
    return Table(f"Scenario {r.name}", first | {"Fit": fit_rows(r)}, " ".join(notes))


def identification_table(r: Scenario) -> Table:
    frame = r["identification"].drop(columns=["direction", "flat"]).rename(columns={"singular_value": "Singular value"})
    frame[r.settings.estimation.free] = frame[r.settings.estimation.free].where(frame.abs() > 1e-4, 0.0)
    note = "Of the Jacobian in elasticities. Each row gives its direction, in percent changes of the parameters."
    return Table("Singular values", {"": frame}, note)
