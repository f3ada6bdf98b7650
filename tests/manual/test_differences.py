"""The numbers of docs/differences.md. tests/estimation/search/test_reconstruction.py confirms them by other routes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.stats import norm

from manual.pages import says
from sortcycle import Model, Parameters, paper, solve, solve_firms

PAGE = "differences.md"
FEW_STARTS = {"estimation.starts": 16}
SPREAD = ("path_lower", "path_upper")
ERGODIC = FEW_STARTS | {"estimation.moments": "ergodic"}


@cache
def printed_results(scenario):
    return Model(scenario).evaluate().replication.query("basis == 'computed'").set_index("quantity")


def reproduced(scenario):
    return (printed_results(scenario)["verdict"] == "reproduced").sum()


def row(quantity):
    published, reconstructed = (printed_results(name).loc[quantity] for name in ("published", "reconstructed"))
    return published["paper"], published["ours"], reconstructed["ours"]


def test_the_printed_results():
    says(PAGE, "prints {} results of its model", len(printed_results("published")))
    says(PAGE, "printed parameters, we reproduce {} of them", reproduced("published"))
    says(PAGE, "to 0.32 and 8.5, we reproduce {}.", reproduced("reconstructed"))
    for name, label in zip(paper.DISPERSIONS, ("Wages", "TFPQ", "TFPR"), strict=True):
        for phase in ("boom", "recession"):
            digits = 5 if (label, phase) == ("TFPQ", "recession") else 4  # it lies on the edge of rounding
            says(PAGE, f"| {label}, {phase} | {{:.4f}} | {{:.4f}} | {{:.{digits}f}} |", *row(f"{name}_{phase}"))
    for name in paper.TABLE_2_MOMENTS:
        label = printed_results("published")["label"][f"{name}_model"]
        says(PAGE, "| {} | {:.4f} | {:.4f} | {:.4f} |", label, *row(f"{name}_model"))
    says(PAGE, 'percent" | {:.2f} | {:.2f} |', *row("log_gdp_on_impact")[1:])
    printed, published, reconstructed = row("tfp_std_model")
    assert round(published / printed) == 8
    assert reconstructed > 10 * printed


def test_alpha_and_xi_from_five_dispersions():
    def misfit(x):
        eq = solve(Parameters(alpha=x[0], xi=x[1]), [0, 0.3984])
        return np.ravel([getattr(eq, name) - printed for name, printed in paper.DISPERSIONS.items()])[1:]

    best = least_squares(misfit, [0.3, 9], bounds=([0.25, 7], [0.325, 9.01]), x_scale=[0.01, 1], gtol=1e-15)
    says(PAGE, "we get {:.5f} and {:.3f}", *best.x)


def test_the_recessions_that_average_wage_inequality_needs():
    boom, recession = row("var_log_wage_boom")[2], row("var_log_wage_recession")[2]
    says(PAGE, "recessions in {:.1%} of years", (boom - row("wage_inequality_model")[0]) / (boom - recession))
    printed, lower, upper = printed_results("reconstructed").loc["wage_inequality_model", ["paper", *SPREAD]]
    chance = norm.sf(printed, (lower + upper) / 2, (upper - lower) / 2 / norm.ppf(0.975))
    says(PAGE, "about one history in {:.0f} has so few", 1 / chance)


def test_a_cut_off_does_not_explain_the_bottom_half():
    top, upper_middle = row("revenue_top10_model")[0], row("revenue_top50_10_model")[0]
    says(PAGE, "bottom half of firms {:.3f} of the revenue", (1 - top - upper_middle) / upper_middle)
    eq, ranks = solve(p := Parameters(alpha=0.32, xi=8.5)), (np.arange(500) + 0.5) / 500
    for cut_off in (4, 10):
        types = -np.log1p(ranks * np.expm1(-p.lambda_theta * cut_off)) / p.lambda_theta
        revenue = np.sort(solve_firms(eq, types[:, None], p.sigma_1 * norm.ppf(ranks)).revenue, axis=None)
        bottom, middle, _ = np.split(revenue, [revenue.size // 2, revenue.size * 9 // 10])
        says(PAGE, "a cut-off gives about {:.2f}", bottom.sum() / middle.sum())


def test_the_estimate_on_the_printed_targets():
    result = Model("paper", FEW_STARTS).estimate()
    says(PAGE, "falls from {:.2f} to {:.2f}", Parameters().z_h, result.parameters.z_h)
    printed = sum((model - data) ** 2 for data, model in paper.TABLE_2_MOMENTS.values())
    says(PAGE, "the {:.5f} of the paper's Table 2 to {:.5f}", printed, result.fit.attrs["objective"])
    says(PAGE, "variance of {:.2f} seen across", result.untargeted.set_index("moment")["data"]["tfpr_dispersion"])


@pytest.mark.slow
def test_the_weight_of_z():
    joint = Model("joint", ERGODIC).estimate()
    says(PAGE, "in a boom it is about {:.0%} larger", solve(joint.parameters).income_share - 1)
    table = joint.boom_wedge.set_index(["output_measure", "z_l"])
    for measure, z_l in (("output", 0), ("output", 0.1), ("output", 0.3), ("income", 0)):
        share, objective, tfpr = table.loc[(measure, z_l), ["z_share", "objective", "var_log_tfpr"]]
        percent = f"{share:.3%}" if share < 0.01 else f"{share:.0%}"
        says(PAGE, "| {} | {} | {} | {:.6f} | {:.2f} |", z_l, measure.title(), percent, objective, tfpr)
    free = {"estimation.free": ["psi", "z_l", "z_h", "lambda_theta", "sigma_1", "sigma_A"]}
    best = Model("joint", ERGODIC | free).estimate()
    tfpr = best.states["probability"] @ best.states["var_log_tfpr"]
    found = best.parameters.z_l, best.variance_shares["share"][0], best.fit.attrs["objective"], tfpr
    says(PAGE, "| {:.2f}, estimated | Output | {:.0%} | {:.6f} | {:.2f} |", *found)


def test_the_unit_of_types_changes_nothing():
    p, c = Parameters(), 1.7
    rescaled = replace(p, lambda_theta=c * p.lambda_theta, lambda_x=c ** (-(1 - p.psi) / p.psi) * p.lambda_x)
    before, after = solve(p, 0.2).outcomes(), solve(rescaled, c * 0.2).outcomes()
    after["lambda_t"] = after["lambda_t"] / c
    np.testing.assert_allclose(list(after.values()), list(before.values()))
