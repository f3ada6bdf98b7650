"""How well dating finds recessions in made-up series: the model's own values, plus a trend and noise."""

import os
import time
from collections.abc import Sequence
from typing import NamedTuple

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sortcycle.arrays import Array
from sortcycle.config.variables import Measures
from sortcycle.estimation.cycle.dating import state_probabilities
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks
from sortcycle.paper import SIGNS

YEARS, SAMPLES = 36, 200
JOINT = {"psi": 0.495, "z_h": 0.0084, "lambda_theta": 2.557, "sigma_1": 0.212, "sigma_A": 0.01}  # near its estimates


class World(NamedTuple):
    shocks: Shocks
    values: Array  # of the labor share and log TFP, by state
    noise: float = 0.004  # std of white noise ...
    steps: float = 0.0  # ... and of the innovations to an AR(1) ...
    persistence: float = 1.0  # ... that is a random walk unless this is changed
    freedom: float = 1e6  # both are Student's t, and so Gaussian unless this is changed


def world(active: Sequence[str] = ("z",), **parameters: float) -> World:
    p = Parameters(**parameters)
    shocks = Shocks(p, active, {"A": 5, "sigma_1": 3, "sigma_2": 3})
    return World(shocks, np.column_stack([Measures().of(shocks.equilibrium(p), v) for v in ("labor_share", "tfp")]))


def made_up_sample(w: World, rng: np.random.Generator, recessions: Array | None = None) -> tuple[Array, pd.DataFrame]:
    """Which years are recessions, drawn from the chain unless given, and the series. Trends slope and bend."""
    years = YEARS if recessions is None else len(recessions)
    states = w.shocks.path(100 + years, int(rng.integers(2**32)))[100:]
    if recessions is not None:  # z is the chain's first component
        half = len(w.values) // 2
        states = states % half + half * recessions
    span = np.linspace(0, 1, years)[:, None]
    trend = np.array([-0.04, 0.25]) * span + np.array([0.01, 0.03]) * np.sin(np.pi * (span + rng.uniform(0, 2, 2)))
    white, steps = rng.standard_t(w.freedom, (2, years, 2)) * np.sqrt(1 - 2 / w.freedom)
    errors = w.noise * white + lfilter([w.steps], [1, -w.persistence], steps, axis=0)
    return w.shocks.recession[states], pd.DataFrame(w.values[states] + trend + errors)


def dated(w: World, samples: int, seed: int, recessions: Array | None = None) -> tuple[Array, Array]:
    """The truth and its probability, by (sample, year)."""
    rng = np.random.default_rng(seed)
    truth, series = zip(*(made_up_sample(w, rng, recessions) for _ in range(samples)), strict=True)
    return np.array(truth), np.array([state_probabilities(w.shocks, w.values, y) @ w.shocks.recession for y in series])


def main() -> None:
    worlds = {
        "published": world(),
        "five shocks": world(list(SIGNS), sigma_2=0.1),
        "joint": (joint := world(["z", "A"], **JOINT)),
        "joint, random walk 0.006": joint._replace(noise=0, steps=0.006),
        "joint, noise 0.015": joint._replace(noise=0.015),
        "joint, random walk 0.015": joint._replace(noise=0, steps=0.015),
        "joint, noise 0.04": joint._replace(noise=0.04),
        "joint, five shocks": world(list(SIGNS), sigma_2=0.1, **JOINT),
        "joint, AR(1) 0.012": joint._replace(noise=0, steps=0.012, persistence=0.6),
        "joint, fat tails 0.01": joint._replace(noise=0.01, freedom=3),
    }
    rows, pooled = {}, []
    for seed, (name, w) in enumerate(worlds.items()):
        began = time.process_time()
        truth, chance = dated(w, SAMPLES, seed)
        rows[name] = {
            "recession years found, %": 100 * np.mean(chance[truth] > 0.5),
            "boom years dated, %": 100 * np.mean(chance[~truth] > 0.5),
            "mean probability": chance.mean(),
            "share of recessions": truth.mean(),
            "seconds": (time.process_time() - began) / SAMPLES,
        }
        pooled.append(pd.DataFrame({"probability": chance.ravel(), "recession": truth.ravel()}))
    print(pd.DataFrame(rows).T.round(3).to_string())
    years = pd.concat(pooled, ignore_index=True)
    bins = years.groupby(pd.cut(years["probability"], [-1, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 2]))
    print(bins.mean().assign(years=bins.size()).round(3).to_string())


if __name__ == "__main__":
    main()
