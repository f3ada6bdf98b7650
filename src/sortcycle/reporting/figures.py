"""Each figure of a scenario, by the name of its file."""

from collections.abc import Iterable
from pathlib import Path

from sortcycle.reporting import plot_data, plot_estimation, plot_model, plot_responses
from sortcycle.reporting.results import Results
from sortcycle.reporting.style import save

FIGURES = {
    "wage_inequality": plot_data.wage_inequality,
    "lambda_determination": plot_model.lambda_determination,
    "lambda_shift": plot_model.lambda_shift,
    "distributions": plot_model.distribution_tails,
    "irf": plot_responses.impulse_responses,
    "shocks": plot_responses.shock_comparison,
    "fit": plot_estimation.fit,
    "objective": plot_estimation.objective,
    "profiles": plot_estimation.profiles,
    "sensitivity": plot_estimation.sensitivity,
    "bootstrap": plot_estimation.bootstrap,
}


def draw_figures(r: Results, paths: Iterable[str]) -> None:
    files = [Path(path) for path in paths]
    for name in dict.fromkeys(file.stem for file in files):
        save(FIGURES[name](r), (file for file in files if file.stem == name))
