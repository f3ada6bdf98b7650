"""The numbers of the page on the likelihood."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import settings
from manual.pages import says
from sortcycle import Model, Parameters, solve
from sortcycle.data.sample import values_of
from sortcycle.estimation.likelihood.posterior import MOST_EVIDENCE_ERROR, MOST_R_HAT

PAGE = "likelihood.md"


def test_the_defaults():
    s = settings("likelihood")
    says(PAGE, "It draws {:,} sets", s.estimation.particles)
    says(PAGE, "whose standard deviation is {:g}", s.estimation.target_error)
    says(PAGE, "If it exceeds {:g} for any parameter", MOST_R_HAT)
    says(PAGE, "its standard error exceeds {:g}", MOST_EVIDENCE_ERROR)
    says(PAGE, "a labor share below {:.2f}", solve(replace(Parameters(), sigma_1=0)).labor_share)
    says(PAGE, "rho_z=0.9)) # {:.2f}", Model("likelihood").log_likelihood(z_bar=0.05, rho_z=0.9))


@pytest.mark.slow
def test_the_finding():
    result = Model("likelihood").estimate()
    share = 100 * result.posterior["z_share"].quantile([0.5, 0.025, 0.975])
    says(PAGE, "explains {:.1f}% of the variance of TFP growth, with a 95% interval from {:.2f}% to {:.0f}%", *share)
    says(PAGE, "the interval runs from {:.0%} to {:.0%}", *result.second_shock[["lower", "upper"]].iloc[0])
    says("../README.md", "interval reaches {:.0%}", result.second_shock["upper"].item())
    data = result.detrended.pivot(index="year", columns="variable", values="value").diff()
    says(PAGE, "their yearly changes is {:.2f}", data["labor_share"].corr(data["tfp"]))
    changes = result.decomposition.set_index("year").diff()
    for words, frisch in (("would explain {:.0%} of GDP growth", 0.5), ("and {:.0%} with one of 2", 2)):
        log_share = np.log(values_of(result.detrended, "labor_share")).diff()
        of_z = (changes["log_tfp_z"] + 0.6 * frisch / (1 + frisch) * log_share).var()
        says(PAGE, words, of_z / (of_z + changes["log_tfp_A"].var()))
    part = result.decomposition.set_index("year")["log_tfp_z"]
    says(PAGE, "lowers TFP by only about {:.1f}%", 100 * (part[2007] - part[2009]))
    peak = result.likelihood_profile.query("is_maximum").iloc[0]
    says(PAGE, r"The peak is at $\bar z$ = {:.3f}", peak["z_bar"])
    plants = values_of(result.detrended, "tfpr_dispersion").mean()
    says(PAGE, "did not target, is {:.2f}. American plants show {:.2f}", peak["var_log_tfpr"], plants)
    says(PAGE, "its log evidence is {1:.0f} against {0:.0f}", *result.model_comparison["log_evidence"])
