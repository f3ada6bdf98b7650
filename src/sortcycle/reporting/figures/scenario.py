"""Each figure of a scenario, by the name of its file."""

from collections.abc import Iterable
from pathlib import Path

from sortcycle.reporting.figures import data, estimation, model, responses
from sortcycle.reporting.figures.style import save
from sortcycle.reporting.results import Results

FIGURES = {
    "wage_inequality": data.wage_inequality,
    "lambda_determination": model.lambda_determination,
    "lambda_shift": model.lambda_shift,
    "distributions": model.distribution_tails,
    "irf": responses.impulse_responses,
    "shocks": responses.shock_comparison,
    "fit": estimation.fit,
    "objective": estimation.objective,
    "profiles": estimation.profiles,
    "sensitivity": estimation.sensitivity,
    "bootstrap": estimation.bootstrap,
}


def draw_figures(r: Results, paths: Iterable[str]) -> None:
    files = [Path(path) for path in paths]
    for name in dict.fromkeys(file.stem for file in files):
        save(FIGURES[name](r), (file for file in files if file.stem == name))
