"""Attempts to overturn the answer of the scenario `capital_wedge`. Each row is estimated anew.

python benchmarks/capital_wedge_study.py
"""

from typing import Any

import pandas as pd

from sortcycle import Model

FREE = ["psi", "z_k_h", "lambda_theta", "sigma_1"]
ALONE = {"estimation.free": FREE, "parameters.z_h": 0, "targets.labor_share_std": None}
REBATE, BOOM_WEDGE = {"household.rebate_wedges": True}, {"parameters.z_k_l": 0.3}
VARIANTS: dict[str, dict[str, Any]] = {
    "The scenario as it stands": {},
    "No labor wedge at all": ALONE,
    "The household gets the wedges back": REBATE,
    "GDP is measured as income": {"estimation.output_measure": "income"},
    "Risk aversion is 5": {"parameters.risk_aversion": 5},
    "Depreciation is 5%": {"parameters.delta": 0.05},
    "`z_k_l` is 0.3": BOOM_WEDGE,
    "`z_k_l` is 0.3, and the wedges come back": BOOM_WEDGE | REBATE,
    "`z_l` is 0.1": {"parameters.z_l": 0.1},
    "Recessions last ten years": {"parameters.p_h": 0.9},
    "`xi` is 4": {"parameters.xi": 4},
    "A technology shock of 0.7% beside it": {"shocks.active": ["z", "A"], "parameters.sigma_A": 0.007},
    "Growth rates, not the HP filter": {"data.detrend.method": "first_difference"},
    "A linear trend": {"data.detrend.method": "linear"},
    "Another simulated path": {"seed": 1},
}


def answer(changes: dict[str, Any], scenario: str = "capital_wedge") -> dict[str, float]:
    result = Model(scenario, changes | {"estimation.starts": 16, "inference.bootstrap.draws": 0}).estimate()
    cycle = result.business_cycle.set_index("variable")
    change = result.states.groupby("recession")[["var_log_wage", "var_log_tfpq", "var_log_tfpr"]].mean().diff().iloc[1]
    return dict(change) | {
        "labor_share_std": cycle.at["labor_share", "model_std"],
        "labor_share_in_data": cycle.at["labor_share", "data_std"],
        "consumption": cycle.at["consumption", "model_relative_std"],
        "with_gdp": cycle.at["consumption", "model_gdp_correlation"],
        "investment": cycle.at["investment", "model_relative_std"],
        "investment_in_data": cycle.at["investment", "data_relative_std"],
        "objective": result.fit.attrs["objective"],
    }


if __name__ == "__main__":
    print(pd.DataFrame({name: answer(changes) for name, changes in VARIANTS.items()}).T.to_string(float_format="%.3g"))
