"""What each experiment changes, its effects in a few years, and its welfare."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from sortcycle.config.experiments import PRESENT
from sortcycle.dynamics.experiments.outcomes import own_columns
from sortcycle.reporting.exhibits import TABLES
from sortcycle.reporting.labels import Figures, interval
from sortcycle.reporting.symbols import marked
from sortcycle.reporting.tables.cycle import source_of_intervals
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

# Each variable's label, and the factor by which its change is shown.
SHOWN = {
    "output": ("GDP, percent", 1),
    "consumption": ("Consumption, percent", 1),
    "capital": ("Capital, percent", 1),
    "log_tfp": ("TFP, log points × 100", 100),
    "labor_share": ("Labor share, percentage points", 100),
    "var_log_wage": ("Variance of log wages", 1),
    "var_log_tfpq": ("Variance of log TFPQ", 1),
    "var_log_tfpr": ("Variance of log TFPR", 1),
    "wage_p10": ("Wage at percentile 10, percent", 1),
    "wage_p90": ("Wage at percentile 90, percent", 1),
}
BUDGETS = {"gain": "The paper's budget", "gain_rebated": "Wedges rebated"}
MOST_SPELLS = 4  # that are put into words one by one
ENDS = ["lower", "upper"]

Spell = Mapping[str, Any]


def _value(spell: Spell) -> str:
    value = f"{spell['value']:.4g}"
    if spell["of"] == PRESENT and spell["factor"] != 1:
        return f"{spell['factor']:.4g} times its present value ({value})"
    return f"{spell['of']} = {value}" if spell["of"] in ("z_h", "z_k_h") else value


def _course(name: str, spells: Sequence[Spell]) -> str:
    *passing, last = spells
    lasting = f"{_value(last)} from year {last['year']} on"
    if len(spells) > MOST_SPELLS:
        values = [spell["value"] for spell in passing]
        return f"{name} moves between {min(values):.4g} and {max(values):.4g}, and is {lasting}"
    parts = []
    for spell, following in zip(passing, spells[1:], strict=True):
        first, end = spell["year"], following["year"] - 1
        parts.append(f"{_value(spell)} in year {first}" if first == end else f"{_value(spell)} in years {first}–{end}")
    return f"{name} is {', '.join([*parts, f'and {lasting}'] if parts else [lasting])}"


def in_words(r: Scenario, name: str) -> str:
    """What an experiment changes and what the household knows, with the parameters marked."""
    courses = "; ".join(_course(*moved) for moved in r["experiments"].attrs["spells"][name].items())
    if r.settings.experiments[name].foresight:
        return marked(f"{courses}. The household learns this in year 0.")
    return marked(f"{courses}. The household does not foresee this, and saves by its usual rule.")


def method_in_words(r: Scenario) -> str:
    facts, budget = r["experiment_effects"].attrs, ""
    if r.settings.household.rebate_wedges:
        budget = "The paths have the wedges rebated."
    if not r["experiment_effects"]["lower"].count():
        return budget
    return sentences(budget, f"The {100 * facts['level']:g}% intervals are from {source_of_intervals(facts)}.")


def _years(r: Scenario, name: str, last: int) -> list[int]:
    """The first, the last, year 5, and the first in which a path takes another value."""
    turns = [spell["year"] for spells in r["experiments"].attrs["spells"][name].values() for spell in spells[1:]]
    return sorted({year for year in (0, min(turns, default=1), 5, last) if year <= last})


def _has_width(rows: pd.DataFrame) -> bool:
    return bool((rows["upper"] > rows["lower"]).any())


def _effects(r: Scenario, name: str) -> Iterator[list[Any]]:
    """The headings, and then the rows."""
    effects, measures = r["experiment_effects"], r.settings.measures
    effects = effects[effects["experiment"] == name].set_index("variable")
    years = _years(r, name, int(effects["year"].max()))
    own = {column: (measures.variables[variable].label, 1) for column, variable in own_columns(measures).items()}
    yield ["Change from the baseline", *(f"Year {year}" for year in years)]
    effects = effects[effects["year"].isin(years)]
    for variable, (label, factor) in (SHOWN | own).items():
        rows = factor * effects.loc[[variable], ["change", *ENDS]]
        yield [label, *rows["change"]]
        if _has_width(rows):
            yield ["", *(interval(*ends) if ends.any() else Figures("") for ends in rows[ENDS].to_numpy())]


def _welfare(r: Scenario, name: str) -> pd.DataFrame:
    rows = r["experiment_welfare"][r["experiment_welfare"]["experiment"] == name]
    table = pd.DataFrame({"Budget": rows["measure"].map(BUDGETS), "Gain, percent": rows["value"]})
    return table.assign(Interval=[interval(*ends) for ends in rows[ENDS].to_numpy()]) if _has_width(rows) else table


def _numbers(r: Scenario) -> pd.DataFrame:
    """For the CSV file: the gains, and then every effect in every year."""
    gains = r["experiment_welfare"].rename(columns={"measure": "variable", "value": "change"}).assign(unit="percent")
    numbers = pd.concat([gains, r["experiment_effects"]], ignore_index=True)[list(r["experiment_effects"])]
    numbers = numbers.astype({"year": "Int64"})
    return numbers if any(r.settings.experiments) else numbers.drop(columns="experiment")


def experiments(r: Scenario) -> Table:
    panels, described = {}, []
    for name in r.settings.experiments:
        headings, *rows = _effects(r, name)
        lead = f"{name}: " if name else ""
        panels[f"{lead}Effects"] = pd.DataFrame(rows, columns=headings, dtype=object)
        panels[f"{lead}Welfare"] = _welfare(r, name)
        described.append(f"In {f'“{name}”' if name else 'this experiment'}, {in_words(r, name)}")
    gain = "A gain is the lasting rise in consumption that is worth as much as the path, transition included."
    details = "Under the paper's budget the household receives wages, rents and profits, and with the wedges rebated "
    details += "it receives all of output."
    note = sentences(*described, gain, method_in_words(r))
    return Table(TABLES["experiments"].title, panels, note, _numbers(r), details=details)
