"""From an experiment as it was written to the value of every shock and parameter in every year."""

from collections.abc import Mapping
from math import isclose
from typing import Any

import numpy as np

from sortcycle.arrays import Array
from sortcycle.config.experiments import MOVABLE, PRESENT, ExperimentSettings, Term, names_in_use
from sortcycle.model.parameters import STATIC_PARAMETERS, Parameters
from sortcycle.model.shocks import Shocks

Paths = dict[str, list[Term]]  # all of one length

HIGH_RATE = "the high lambda_theta"


def named_values(p: Parameters) -> dict[str, Any]:
    """What a `Term` may be a multiple of, apart from the present value."""
    return vars(p) | {HIGH_RATE: p.lambda_theta * p.lambda_theta_ratio, "": 1.0}


def resting_names(shocks: Shocks) -> dict[str, str]:
    """The parameter at which each rests. A rests at 1."""
    z = "z_bar" if shocks.continuous else "z_l"
    return {"z": z, "z_k": "z_k_l", "A": ""} | {name: name for name in STATIC_PARAMETERS}


def same(x: float | Array, y: float | Array) -> bool:
    return isclose(x, y, rel_tol=1e-12)


def anchored(experiment: ExperimentSettings, p: Parameters, shocks: Shocks) -> Paths:
    """A number that equals a parameter stands for it: z = p.z_h is a recession in every draw of z_h."""
    given, paths = experiment.paths, {}
    years = max(map(len, given.values()))
    for name, terms in given.items():
        names, meant = names_in_use(name, shocks.z_process), {}
        for term in dict.fromkeys(terms):
            equal = (Term(1.0, each) for each in names if not term.of and same(term.factor, getattr(p, each)))
            meant[term] = next(equal, term)
        paths[name] = [meant[term] for term in terms] + [meant[terms[-1]]] * (years - len(terms))
    return paths


def _path(terms: list[Term], named: Mapping[str, Array], count: int) -> Array:
    factors, of = map(np.array, zip(*terms, strict=True))
    values = np.empty((count, len(terms)))
    for name in dict.fromkeys(term.of for term in terms):
        np.copyto(values, factors * named[name], where=of == name)
    return values


def values_by_year(paths: Paths, p: Parameters, shocks: Shocks) -> dict[str, Array]:
    """For parameters with a row for each economy. The first column is the state of rest, and then come the years.

    The data identify the scale lambda_x^psi lambda_theta^(1 - psi), but not the unit of types. So when psi moves, the
    present lambda_x is taken to be the one that keeps this scale.
    """
    count, years = np.size(p.psi), len(next(iter(paths.values())))
    named, resting, values = named_values(p), resting_names(shocks), dict[str, Array]()
    for name in sorted(MOVABLE, key=lambda name: name == "lambda_x"):
        present = named[resting[name]]
        if name == "lambda_x" and "psi" in paths:
            ratio = p.lambda_x / p.lambda_theta
            keeping = np.where(values["psi"] > 0, present * ratio ** (p.psi / values["psi"] - 1), np.nan)
            present = np.where(values["psi"] == p.psi, present, keeping)
        if name in paths:
            values[name] = _path([Term(1.0, resting[name]), *paths[name]], named | {PRESENT: present}, count)
        else:
            values[name] = np.broadcast_to(present, (count, 1 + years))
    return {name: values[name] for name in MOVABLE}
