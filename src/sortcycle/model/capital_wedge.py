"""How much of a recession comes through the capital wedge, and what it would be like if all of it did."""

import numpy as np

from sortcycle.model.equilibrium import Equilibrium, solve
from sortcycle.model.parameters import Parameters

RISES = np.geomspace(1e-6, 100, 2000)  # of z_k, in units of lambda_theta


def share_of_capital(p: Parameters) -> float:
    """Of the fall in log TFP from a boom to a recession: the mean of z_k's effect if it rises first and last."""
    (boom, capital), (labor, both) = solve(p, np.array([[p.z_l], [p.z_h]]), z_k=np.array([p.z_k_l, p.z_k_h])).log_tfp
    return float((capital - boom + both - labor) / 2 / (both - boom))


def through_capital(p: Parameters) -> Equilibrium | None:
    """The state in which z stays at z_l, and z_k rises until TFP is that of a recession. None if no rise does that."""
    target = solve(p, p.z_h, z_k=p.z_k_h).log_tfp
    z_k = p.z_k_l + RISES * p.lambda_theta
    log_tfp = solve(p, p.z_l, z_k=z_k).log_tfp
    past = int(np.argmax(log_tfp <= target))
    if not past:
        return None
    return solve(p, p.z_l, z_k=np.interp(target, log_tfp[[past, past - 1]], z_k[[past, past - 1]]))
