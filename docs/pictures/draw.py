"""Draw the manual's pictures: `python docs/pictures/draw.py [NAME ...]`.

They are kept in the repository so that the pages show them there too. A test fails when one is out of date.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from sortcycle import Model, Parameters, solve, solve_firms
from sortcycle.reporting.figures.style import BLUE, GREY, RED, panels, save, styled

PRINTED = Parameters()
BOOM, RECESSION = solve(PRINTED, z=0), solve(PRINTED, z=PRINTED.z_h)
FIRM_TYPES, WORKER_TYPES = np.linspace(0, 2, 200), np.linspace(0, 4, 200)
FIRM_AXIS, WORKER_AXIS = r"Firm's type, $\theta$", "Worker's skill, $x$"
QUICK, NO_BANDS = {"estimation.starts": 8}, {"inference.bootstrap.draws": 0}
WIDTH = 4.8  # inches: narrow, so that the letters can be read on a phone


def _by_phase(axes: Axes, x: np.ndarray, curve: Callable, **labels: str) -> None:
    axes.plot(x, curve(BOOM), color=BLUE, label="Boom")
    axes.plot(x, curve(RECESSION), color=RED, linestyle="--", label="Recession")
    axes.set(xlim=(0, x[-1]), ylim=(0, None), **labels)
    axes.legend()


def matching() -> Figure:
    figure, (axes,) = panels(1, 1, 2.5, WIDTH)
    _by_phase(axes, WORKER_TYPES, lambda eq: eq.match(WORKER_TYPES), xlabel=WORKER_AXIS, ylabel="Employer's type")
    return figure


def jobs() -> Figure:
    def density(rate: float) -> np.ndarray:
        return rate * np.exp(-rate * FIRM_TYPES)

    figure, (axes,) = panels(1, 1, 2.5, WIDTH)
    axes.plot(FIRM_TYPES, density(PRINTED.lambda_theta), color=GREY, linestyle=":", label="Firms")
    axes.plot(FIRM_TYPES, density(BOOM.lambda_t), color=BLUE, label="Jobs in a boom")
    axes.plot(FIRM_TYPES, density(RECESSION.lambda_t), color=RED, linestyle="--", label="Jobs in a recession")
    axes.set(xlim=(0, FIRM_TYPES[-1]), ylim=(0, None), xlabel=FIRM_AXIS, ylabel="Density")
    axes.legend()
    return figure


def mechanism() -> Figure:
    figure, (wages, productivity) = panels(2, 2, 2.4, WIDTH)
    _by_phase(
        wages,
        WORKER_TYPES,
        lambda eq: np.log(eq.wage(WORKER_TYPES) / eq.base_wage),
        title="Wages draw together",
        xlabel=WORKER_AXIS,
        ylabel="Log wage, above the lowest",
    )
    _by_phase(
        productivity,
        FIRM_TYPES,
        lambda eq: np.log(solve_firms(eq, FIRM_TYPES).tfpq),
        title="Productivity spreads out",
        xlabel=FIRM_AXIS,
        ylabel="Log productivity",
    )
    return figure


PICTURES: dict[str, Callable[[], Figure]] = {
    "matching": matching,
    "jobs": jobs,
    "mechanism": mechanism,
    "responses": lambda: Model("published").evaluate().plot("irf"),
    "distributions": lambda: Model("published").evaluate().plot("distributions"),
    "dating": lambda: Model("joint", QUICK | NO_BANDS).estimate().plot("dating"),
    "decomposition": lambda: Model("likelihood").estimate().plot("decomposition"),
    "shock_shares": lambda: Model("dispersion").estimate().plot("shock_shares"),
    "objective": lambda: Model("data").estimate().plot("objective"),
    "wage_percentiles": lambda: Model("data", QUICK | NO_BANDS).estimate().plot("wage_percentiles"),
}


def draw(name: str, folder: Path) -> Path:
    """With few colours, which makes the file a third of the size."""
    with styled():
        save(PICTURES[name](), [path := folder / f"{name}.png"])
    with Image.open(path) as picture:
        picture.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    return path


if __name__ == "__main__":
    for name in sys.argv[1:] or PICTURES:
        print(draw(name, Path(__file__).parent))
