"""The numbers of docs/capital-wedge.md."""

import runpy

import pytest

from helpers import scenario
from manual.pages import says, text_of
from sortcycle import Parameters, solve
from sortcycle.locations import ROOT
from sortcycle.model.capital_wedge import share_of_capital

PAGE = "capital-wedge.md"
DISPERSIONS = {"log wages": "var_log_wage", "log TFPQ": "var_log_tfpq", "log TFPR": "var_log_tfpr"}


def test_the_two_wedges_side_by_side():
    eq = solve(Parameters(), z=[0, 0.2, 0], z_k=[0, 0, 0.2])
    rows = {"Log TFP": eq.log_tfp, "Labor share": eq.labor_share, "Capital's share": eq.capital_income / eq.output}
    for label, values in (rows | {f"Variance of {of}": getattr(eq, name) for of, name in DISPERSIONS.items()}).items():
        says(PAGE, "| {} | {:.3f} | {:.3f} | {:.3f} |", label, *values)


@pytest.mark.slow
def test_the_answer():
    runs = [scenario(name, {"estimation.starts": 16}) for name in ("data", "capital_wedge")]
    p = Parameters(**runs[1].parameters)
    says(
        PAGE,
        "{:.3f} for `z_k_h` and {:.3f} for `z_h`, so the capital wedge causes {:.0%}",
        p.z_k_h,
        p.z_h,
        share_of_capital(p),
    )
    for of, name in DISPERSIONS.items():
        says(
            PAGE,
            "| Change in the variance of {} | {:.3f} | {:.3f} |",
            of,
            *(r.by_phase()[name].diff().iloc[1] for r in runs),
        )
    cycles = [r["business_cycle"].set_index("variable") for r in runs]
    for row, name, column in [
        ("| Std of the labor share | {:.4f} | {:.4f} | {:.4f} |", "labor_share", "std"),
        ("| Std of consumption, relative to GDP's | {:.2f} | {:.2f} | {:.2f} |", "consumption", "relative_std"),
        ("| Std of investment, relative to GDP's | {:.1f} | {:.1f} | {:.1f} |", "investment", "relative_std"),
    ]:
        says(PAGE, row, *(cycle.at[name, f"model_{column}"] for cycle in cycles), cycles[0].at[name, f"data_{column}"])


@pytest.mark.slow
def test_the_attempts_to_overturn_it():
    study = runpy.run_path(str(ROOT / "benchmarks/capital_wedge_study.py"))
    says(PAGE, "held in all {} of its cases", len(study["VARIANTS"]))
    shown = 0
    for name, changes in study["VARIANTS"].items():
        found = study["answer"](changes)
        assert found["var_log_wage"] < 0 < min(found["var_log_tfpq"], found["var_log_tfpr"]), name
        assert found["labor_share_std"] < 1.1 * found["labor_share_in_data"], name
        assert found["investment"] > 2 * found["investment_in_data"], name
        if f"| {name} |" in text_of(PAGE):
            says(
                PAGE,
                "| {} | {:.2f} | {:.2f} | {:.1f} |",
                name,
                found["consumption"],
                found["with_gdp"],
                found["investment"],
            )
            shown += 1
    assert shown == 7
