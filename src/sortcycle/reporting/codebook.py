"""What each column of the result tables means."""

from sortcycle.config.variables import Measures
from sortcycle.model.parameters import DESCRIPTIONS
from sortcycle.reporting.labels import outcomes

_STATISTICS = {
    "std": "Standard deviation of the cycle",
    "relative_std": "Standard deviation over that of GDP",
    "autocorrelation": "Correlation with its own last year",
    "gdp_correlation": "Correlation with GDP",
}
COLUMNS = {
    # What a row is
    "year": "Year", "period": "Simulated year, from 0", "state": "Index of the state of the shocks",
    "variable": "Variable", "parameter": "Parameter", "moment": "Moment", "other": "The second moment",
    "shock": "Shock", "horizon": "Years since the shock", "start": "Number of the search", "draw": "Number of the draw",
    "direction": "Rank of the singular value", "firm": "Number of the firm",
    "point": "Number of the point of the sweep",
    "percentile": "Percentile of wages", "comparison": "The alternative to which the economy is compared",
    "quantity": "The printed number", "scenario": "Scenario", "series": "Series", "country": "Country, as its ISO code",
    "filter": "How the trend was removed", "output_measure": "What GDP, TFP and the labor share are measured on",
    # Data and fit
    "value": "Value", "cycle": "Value less its trend", "source": "Where the target came from",
    "computed": "Whether the target was computed from a series", "data": "In the data, or as quoted",
    "model": "In the model", "years": "Years of data", "years_with_gdp": "Years of data shared with GDP",
    "unit": "Whether it is in logs or in levels", "first_year": "First year", "last_year": "Last year",
    "correlation": "Correlation with own-country GDP", "effective_years": "Independent years that the sample is worth",
    "label": "Description", "gdp_label": "Description of the GDP series",
    # The search and its errors
    "estimated": "Whether the parameter was estimated", "status": "Status", "objective": "Weighted squared misfit",
    "iterations": "Iterations of the search", "moved": "Whether the search left its start",
    "reached_best": "Whether, or how many, searches reached the best value", "selected": "Whether this is the estimate",
    "on_bound": "Whether a parameter ended on a bound", "message": "Warnings, or why the point failed",
    "estimate": "Estimate", "estimate_without_noise": "Estimate with no simulation noise",
    "std_error": "Standard error", "std_error_data": "Standard error due to sampling",
    "std_error_simulation": "Standard error due to simulation noise", "degrees_of_freedom": "Degrees of freedom",
    "lower": "Lower end of the interval", "upper": "Upper end of the interval",
    "percentile_lower": "Lower percentile of the draws", "percentile_upper": "Upper percentile of the draws",
    "singular_value": "Singular value of the Jacobian in elasticities", "flat": "Whether the direction is flat",
    "sensitivity": "Change in the estimate as the target rises by one",
    "elasticity": "The sensitivity as an elasticity",
    "simulation": "Covariance due to simulation noise", "statistic": "J statistic", "p_value": "Chi-square p-value",
    "p_value_small_sample": "P-value allowing for a short sample", "valid": "Whether the test applies",
    "interval": "How the interval was built", "caveats": "Caveats, by their tags",
    # The economy
    "probability": "Ergodic probability", "recession": "Whether z is high", "z": "Slope of the labor wedge",
    "A": "Common productivity", "output": "Output", "income": "Household income", "capital": "Capital",
    "consumption": "Consumption", "investment": "Investment", "rental_rate": "Rental rate of capital",
    "labor_income": "Labor income", "capital_income": "Capital income", "profit_income": "Profits",
    "rebate": "Wedges returned to the household", "response": "Mean response", "sign": "Sign of the response",
    "share": "Share of the variance of filtered TFP", "share_unfiltered": "Share of the variance of unfiltered TFP",
    "z_share": "Share of z in the variance of TFP", "cost": "Welfare cost, percent of consumption",
    "max_euler_error": "Largest Euler error", "nodes": "Nodes of the household's policy",
    "solved_capital_min": "Lowest capital solved for", "solved_capital_max": "Highest capital solved for",
    "visited_capital_min": "Lowest capital simulated", "visited_capital_max": "Highest capital simulated",
    "long_boom_capital": "Capital after a long boom", "official": "Share of the year in an official recession",
    "wage_inequality_implied": "Wage inequality implied by the dating",
    "wage_inequality_data": "Wage inequality in the data",
    "boom": "Wage in a boom", "fall": "Fall of the wage in a recession, percent",
    "boom_over_p10": "Wage over the 10th percentile's, in a boom",
    "recession_over_p10": "Wage over the 10th percentile's, in a recession",
    "z_k": "Slope of the capital wedge",
    "chain_error": "Largest relative error in a variable's std from the grid of a continuous z",
    # The likelihood
    "run": "Number of the independent run of the sampler", "is_maximum": "Whether it is the maximum",
    "log_likelihood_with_targets": "Log likelihood of the series and the targets",
    "log_likelihood": "Log likelihood of the series alone",
    "maximum": "Value at the maximum of the likelihood", "prior": "The prior",
    "r_hat": "Spread of all draws over that within runs; 1 if they agree",
    "moved_by": "The shock that moves the labor share",
    "log_evidence": "Log probability density of the data under the model",
    "converged": "Whether the runs agree", "log_gdp_unexplained": "Change of log GDP that the model leaves unexplained",
    **{
        f"log_{name.lower()}_{shock}": f"Part of {shock} in the change of log {name} since the first year"
        for name in ("TFP", "GDP") for shock in ("z", "A")
    },
    "tfpr_dispersion_implied": "Variance of log TFPR implied by the history of z",
    "tfpr_dispersion_data": "Variance of log TFPR in the data",
    # Firms
    "weight": "Sampling weight: means, shares and regressions need it, [pweight=weight]",
    "theta": "Firm type", "eps_1": "Noise in the log labor wedge", "eps_2": "Log capital wedge",
    "worker_type": "Type of the firm's workers", "wage": "Wage", "labor_wedge": "Labor wedge",
    "capital_wedge": "Capital wedge", "employment": "Employment", "marginal_cost": "Marginal cost", "price": "Price",
    "revenue": "Revenue", "tfpq": "Quantity productivity", "tfpr": "Revenue productivity",
    # The paper's numbers
    "paper": "As printed", "ours": "Ours", "difference": "Ours less the printed",
    "basis": "Whether ours was set, estimated or computed", "section": "Where the paper prints it",
    "verdict": "Verdict", "tolerance": "The gap that rounding can explain",
    "path_lower": "Lower end of the spread of simulated paths",
    "path_upper": "Upper end of the spread of simulated paths",
    **{f"{side}_{name}": f"{text}, in the {side}" for side in ("model", "data") for name, text in _STATISTICS.items()},
}  # fmt: skip
OWN_MEANINGS = {
    ("dating", "probability"): "Probability that z was high",
    ("wage_percentiles", "recession"): "Wage in a recession",
    ("moment_covariance", "data"): "Covariance due to sampling",
    ("fit", "status"): "Whether the target is matched, missed, ignored, or moved by no free parameter",
    ("cross_section", "statistic"): "Name of the statistic",
    ("cross_section", "value"): "Exact value in that state; a Pareto index is infinite if there is no such tail",
    ("posterior", "z_share"): "Share of z in the variance of TFP growth",
    ("likelihood_profile", "z_share"): "Share of z in the variance of TFP growth",
    ("posterior_summary", "estimate"): "Posterior median",
    ("posterior_summary", "std_error"): "Posterior standard deviation",
    ("model_comparison", "probability"): "Posterior probability of the model",
    ("model_comparison", "std_error"): "Standard error of the log evidence",
    ("decomposition", "wage_inequality_implied"): "Wage inequality implied by the history of z",
    ("simulation", "capital"): "Capital at the start of the year",
}


def label_of(table: str, column: str, measures: Measures | None = None) -> str:
    """`measures` has the user's own variables. An unknown column is labelled by its name."""
    variables = (measures := measures or Measures()).variables
    known = {name: variable.label for name, variable in variables.items()} | outcomes(measures) | DESCRIPTIONS | COLUMNS
    if table == "identification" and column in DESCRIPTIONS:
        return f"Percent change along the direction: {DESCRIPTIONS[column]}"
    if table == "sample" and column in variables and variables[column].kind == "level":
        return f"{variables[column].label}, in logs"
    for prefix, lead in (("initial_", "At the start"), ("target_", "Target in this draw")):
        if column.startswith(prefix):
            return f"{lead}: {label_of('', column.removeprefix(prefix), measures).replace('_', ' ')}"
    if label := OWN_MEANINGS.get((table, column)) or known.get(column):
        return label
    name, _, end = column.rpartition("_")
    return f"{end.capitalize()} end: {label_of(table, name, measures)}" if end in ("lower", "upper") else column
