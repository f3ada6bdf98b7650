"""Processor time of the recipe in docs/capital.md, whose targets depend on capital, on one core.

First the search beside the obvious way: scipy's least squares over `solve_household` and a simulation period by
period, from the same starts. Each repeat takes the next few starts, or as many as the first argument says; few
starts favour the obvious way. Then the estimation step by step, and the whole workflow on two cores.
"""

import os
import re
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import yaml
from scipy.optimize import least_squares

from measure import run, spread
from sortcycle import SortcycleError, solve_household
from sortcycle.arrays import Array
from sortcycle.config.load import one_scenario
from sortcycle.data.detrend import cycle
from sortcycle.dynamics.simulation import capital_path
from sortcycle.estimation.moments.capital import CapitalMoments
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.locations import ROOT
from sortcycle.steps.plan import MAKER
from sortcycle.steps.problem import criterion
from sortcycle.steps.scenario import Scenario

REPEATS, STARTS_COMPARED = 3, 8
TABLES = ("points", "searches", "standard_errors")
RECIPE = yaml.safe_load(re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "capital.md").read_text("utf-8"), re.S)[0])


def recipe() -> Scenario:
    return Scenario("capital", one_scenario("capital", RECIPE))


def obvious_residuals(problem: Criterion) -> Callable[[Array], Array]:
    """For the recipe's targets. The shock path is drawn once, and the other moments take their fast path."""
    m = problem.moments
    assert isinstance(m, CapitalMoments) and m.simulation
    path, burn_in = m.shocks.path(m.simulation.periods, m.simulation.seed), m.simulation.burn_in
    others = m._without_capital

    def residuals(theta: Array) -> Array:
        p, undefined = m.parameters(theta), np.full(len(m.names), np.nan)
        try:
            policy = solve_household(eq := m.shocks.equilibrium(p), m.shocks.transition)
        except SortcycleError:
            return undefined
        K = capital_path(policy, path, policy.resting_capital(m.shocks.baseline))
        scale, investment = K[:-1] ** p.alpha, K[1:] - (1 - p.delta) * K[:-1]
        if investment[burn_in:].min() <= 0:
            return undefined
        series = {"gdp_std": eq.output[path] * scale, "investment_std": investment}
        series["consumption_std"] = policy.budget.income[path] * scale - investment
        found = {name: cycle(np.log(values[burn_in:]), m.detrend).std(ddof=1) for name, values in series.items()}
        found |= dict(zip(others.names, others(theta[None])[0], strict=True))
        return (np.array([found[name] for name in m.names]) - problem.targets) @ problem.root

    return residuals


def obvious(problem: Criterion, starts: Array) -> Array:
    """scipy stops at its default tolerances, which are looser than ours."""
    residuals, bounds = obvious_residuals(problem), problem.moments.bounds
    return np.array(
        [2 * least_squares(residuals, x, bounds=bounds, x_scale=bounds[1] - bounds[0]).cost for x in starts]
    )


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    began = time.process_time()
    result = work(*arguments)
    return time.process_time() - began, result


def compare(points: Array, count: int) -> None:
    ratios = []
    for starts in np.split(points, range(count, len(points), count))[:REPEATS]:
        ours, found = timed(criterion(recipe()).search, starts, "Starts")
        theirs, objectives = timed(obvious, criterion(recipe()), starts)
        reached = [np.sum(values < 1.0001 * found.objective.min()) for values in (found.objective, objectives)]
        print(
            f"{len(starts)} starts: {ours:.1f} s against {theirs:.1f} s; {reached[0]} and {reached[1]} reach the best"
        )
        ratios.append(theirs / ours)
    print(f"{min(ratios):.0f} to {max(ratios):.0f} times as fast as the obvious way (aim: 10)")


def main() -> None:
    runs = [recipe() for _ in range(REPEATS)]
    seconds = {table: [timed(r.shards, table)[0] for r in runs] for table in TABLES}
    compare(runs[0]["points"].to_numpy(), int(sys.argv[1]) if len(sys.argv) > 1 else STARTS_COMPARED)
    seconds["profiles"] = [timed(runs[0].shards, "profiles")[0]]
    s = runs[0].settings
    for table, times in seconds.items():
        step = MAKER[table]
        expected = step.cost(s).seconds * (step.shards(s) if step.shards else 1)
        print(f"{step.name}: {min(times):.1f} to {max(times):.1f} s in {len(times)} run(s); sized at {expected:.1f} s")
    for draws in (0, 200):
        with tempfile.TemporaryDirectory() as scratch:
            whole = [run(Path(scratch, str(i)), RECIPE | {"inference.bootstrap.draws": draws}) for i in range(REPEATS)]
        taken, megabytes = spread([each.seconds for each in whole]), max(each.job_mb for each in whole)
        print(f"The workflow with {draws} draws: {taken} s (aim: 120) and {megabytes} MB a job (aim: 1,000)")


if __name__ == "__main__":
    main()
