"""What the paper prints and claims. Used for labels and comparisons, never in a computation of ours."""

from sortcycle.config.variables import Definition

CITATION = 'Paweł Gola and Haozhou Tang, "Sorting along Business Cycles", arXiv:2603.09323v1'

TABLE_1 = {
    "alpha": 0.3, "gamma": 0.6, "delta": 0.10, "beta": 0.96, "xi": 9.0,
    "p_l": 0.977, "p_h": 0.688, "sigma_2": 0.0,
}  # fmt: skip
TABLE_2_PARAMETERS = {"psi": 0.4022, "z_h": 0.3984, "lambda_theta": 2.6160, "lambda_x": 0.8681, "sigma_1": 0.2293}
TABLE_2_MOMENTS = {  # (data, model)
    "labor_share": (0.6097, 0.6102),
    "wage_inequality": (0.7666, 0.7666),
    "revenue_top10": (0.9074, 0.8906),
    "revenue_top50_10": (0.0842, 0.0840),
    "tfp_std": (0.0090, 0.0090),
}
TARGETS = {name: data for name, (data, _) in TABLE_2_MOMENTS.items()}
WINDOW = 1978, 2013  # the years of its data
DEFINITIONS = {name: Definition("mean", [name]) for name in TABLE_2_MOMENTS} | {"tfp_std": Definition("std", ["tfp"])}
DISPERSIONS = {  # section 4.3: (boom, recession)
    "var_log_wage": (0.7901, 0.3132),
    "var_log_tfpq": (0.1203, 0.2254),
    "var_log_tfpr": (0.0546, 0.1330),
}
GDP_ON_IMPACT = -0.09  # a bound: the fall is said to exceed 9 percent
PERIODS_SIMULATED, PERIODS_USED = 10_000, 9_900

# Propositions 1 to 3 and section 5: how each dispersion responds to a rise in each variable.
SIGNS = {
    "z": {"var_log_wage": -1, "var_log_tfpq": 1, "var_log_tfpr": 1},
    "A": {"var_log_wage": 0, "var_log_tfpq": 0, "var_log_tfpr": 0},
    "lambda_theta": {"var_log_wage": -1, "var_log_tfpq": -1, "var_log_tfpr": -1},
    "sigma_1": {"var_log_wage": 0, "var_log_tfpq": 0, "var_log_tfpr": 1},
    "sigma_2": {"var_log_wage": 0, "var_log_tfpq": 0, "var_log_tfpr": 1},
}
