"""The tables of one scenario."""

import re
from dataclasses import replace

import pandas as pd

from sortcycle import paper
from sortcycle.config.schema import Settings
from sortcycle.config.variables import VARIABLES
from sortcycle.model.parameters import DESCRIPTIONS
from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.labels import DIRECTIONS, OUTCOMES, number
from sortcycle.reporting.symbols import marked, meaning, sym
from sortcycle.reporting.tables import cycle
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import country_of
from sortcycle.steps.scenario import Scenario


def worded(text: str, s: Settings) -> str:
    """A note of ours for readers: parameters as symbols, and moments and variables by their labels."""
    labels = {name: variable.label for name, variable in VARIABLES.items()} | {
        name: s.moment_label(name) for name in s.targets
    }
    names = "|".join(name for name in labels if "_" in name or name in ("tfp", "gdp"))
    return re.sub(rf"(?<![\w./])({names})(?!\w)", lambda found: f"“{labels[found[0]]}”", marked(text))


def _for_print(r: Scenario, *tables: str) -> list[str]:
    """Their notes, and the search's warnings, less the sentences that advise on settings."""
    texts = dict.fromkeys([*r.notes("starts", level="warning"), *r.notes(*tables)])
    kept = (
        part
        for text in texts
        for part in re.split(r"(?<=\.) (?=[A-Z])", text)
        if not re.search(r"[a-z]{2}\.[a-z]{2}|`", part)
    )
    return [worded(part, r.settings).replace("max_iterations", "out of iterations") for part in kept]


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
    rows = [(sym(name), DESCRIPTIONS[name], r.parameters[name]) for name in names]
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
    return Table(TABLES["table2"], panels, " ".join([objective_note(r), *_for_print(r, "fit")]))


def _every_estimate(r: Scenario, bootstrap: bool) -> pd.DataFrame:
    errors = r["standard_errors"]
    columns = {"parameter": "Parameter", "estimate": "Estimate", "std_error": "Std. error"}
    columns |= {"lower": "Sandwich from", "upper": "Sandwich to"}
    frame = errors[list(columns)].rename(columns=columns).assign(Parameter=errors["parameter"].map(sym))
    if bootstrap and "intervals" in r:
        intervals = r["intervals"].set_index("parameter").reindex(errors["parameter"])
        frame[["Bootstrap from", "Bootstrap to"]] = intervals[["lower", "upper"]].to_numpy()
    if only_noise(r):
        frame[["Sandwich from", "Sandwich to"]] = float("nan")
        frame["Error measures"], frame["Estimate without noise"] = (
            "simulation noise alone",
            errors.get("estimate_without_noise"),
        )
    return frame if (errors["status"] == "identified").all() else frame.assign(Status=errors["status"])


def estimate_rows(r: Scenario, bootstrap: bool = True) -> pd.DataFrame:
    """Errors that measure simulation noise alone are called that, and get no interval."""
    frame = _every_estimate(r, bootstrap)
    if only_noise(r):
        frame = frame.drop(columns="Error measures").rename(columns={"Std. error": "Simulation noise"})
    if r.settings.inference.bootstrap.method == "model":
        frame = frame.rename(columns=lambda name: name.replace("Bootstrap", "Inversion"))
    return frame.dropna(axis=1, how="all")


def _estimates(r: Scenario) -> Table:
    if "standard_errors" not in r:
        return Table(
            "Parameters as set", {"": _parameter_rows(r, calibrated(r))}, "No parameter is estimated in this scenario."
        )
    frame, notes = estimate_rows(r), _for_print(r, "standard_errors", "bootstrap", "intervals", "j_test")
    if "Sandwich from" in frame:
        level = f"Intervals are at the {100 * r.settings.inference.level:g}% level."
        if (freedom := r["standard_errors"]["degrees_of_freedom"].min()) < 100:
            level += f" They allow for a short sample by Student's t, with as few as {freedom:.1f} degrees of freedom."
        notes.insert(0, level)
    meanings = "; ".join(f"{sym(name)}: {meaning(name)}" for name in r.settings.estimation.free)
    return Table(
        TABLES["estimates"], {"": frame}, " ".join([f"{meanings}.", *notes]), _every_estimate(r, bootstrap=True)
    )


def _untargeted(r: Scenario) -> Table:
    frame = _moment_rows(r, r["untargeted"]).assign(**{"Years of data": r["untargeted"]["years"]})
    unfiltered = " The model's series are not filtered." * (r.settings.estimation.model_filter == "none")
    return _table("untargeted", frame, f"Detrending: {r['detrended'].attrs['filter']}.{unfiltered}")


def _states(r: Scenario) -> Table:
    frame = r.by_phase().filter(list(OUTCOMES)).rename(index=str.capitalize, columns=OUTCOMES).T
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
    frame = frame.rename(index=sym).rename_axis(index="Shock", columns=None).reset_index()
    return _table("signs", frame, "The sign of the response on impact to a rise in each variable.")


def _variance_shares(r: Scenario) -> Table:
    columns = {"shock": "Shock", "share": "As targeted", "share_unfiltered": "Unfiltered"}
    note = "Of log TFP in the ergodic distribution, after the model's filter (as targeted) and before it."
    frame = r["variance_shares"].round(12).rename(columns=columns)
    frame["Shock"] = [sym(name) if name in r.settings.shocks.active else name for name in frame["Shock"]]
    basis = (
        f"The shares rest on {sym('z_l')} = {r.parameters['z_l']:.3g} in a boom, and on GDP measured as "
        f"{r.settings.measures.output}."
    )
    return _table("variance_shares", frame, note, basis)


def _table_1(r: Scenario) -> Table:
    return _table("table1", _parameter_rows(r, [name for name in r.parameters if name not in calibrated(r)]))


WITH_DATA = ("table2", "estimates", "untargeted", "business_cycle")
BUILDERS = {
    "table1": _table_1,
    "table2": _table_2,
    "estimates": _estimates,
    "untargeted": _untargeted,
    "business_cycle": cycle.business_cycle,
    "welfare": cycle.welfare,
    "states": _states,
    "signs": _signs,
    "variance_shares": _variance_shares,
}


def scenario_table(r: Scenario, name: str) -> Table:
    table = BUILDERS[name](r)
    return replace(table, note=f"{table.note} Country: {country_of(r)}.".strip()) if name in WITH_DATA else table


def overview(r: Scenario) -> Table:
    """The estimates and the fit, from what is quick to compute."""
    if "standard_errors" in r:
        first = {"Estimates": estimate_rows(r, bootstrap=False)}
    else:
        first = {"Parameters, as set": _parameter_rows(r, calibrated(r))}
    notes = [objective_note(r), *r.notes("starts", "standard_errors", level="note")]
    return Table(f"Scenario {r.name} ({country_of(r)})", first | {"Fit": fit_rows(r)}, " ".join(notes))


def identification_table(r: Scenario) -> Table:
    frame = r["identification"].drop(columns=["direction", "flat"]).rename(columns={"singular_value": "Singular value"})
    frame[r.settings.estimation.free] = frame[r.settings.estimation.free].where(frame.abs() > 1e-4, 0.0)
    note = "Of the Jacobian in elasticities. Each row gives its direction, in percent changes of the parameters."
    return Table(
        "Singular values", {"": frame.rename(columns={name: sym(name) for name in r.settings.estimation.free})}, note
    )
