"""A transition of 300 years beside Dynare's solver on the same path, and the cost of bands. Needs Dynare."""

import re
import resource
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from statistics import median

from measure import spread
from sortcycle import Model
from sortcycle.config.experiments import ExperimentSettings
from sortcycle.dynamics.experiments.outcomes import Solver
from sortcycle.steps.simulate import economy

REPEATS = 7
# After a first solution, so that Octave has loaded its functions. The default tolerance would be looser than ours.
AGAIN = f"""
for repeat = 1:{REPEATS}
perfect_foresight_setup(periods = 300);
started = cputime;
perfect_foresight_solver(tolf = 1e-10, tolx = 1e-10, noprint);
fprintf('seconds %g\\n', cputime - started);
end
"""


def dynare_seconds(text: str) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "economy.mod").write_text(text + AGAIN, encoding="utf-8")
        done = subprocess.run(["octave-cli", "--eval", "dynare economy"], cwd=folder, capture_output=True, text=True)
    return list(map(float, re.findall(r"^seconds (\S+)", done.stdout, re.MULTILINE)))


def our_seconds(work: Callable[[], object]) -> list[float]:
    return timeit.repeat(work, timer=time.process_time, repeat=REPEATS + 1, number=1)[1:]


def transition() -> None:
    result, slump = Model("published").evaluate(z_h=0.1), {"z": [0.1, 0.1, 0.1, 0], "years": 300}
    settings, solved = ExperimentSettings.model_validate(slump), economy(result._scenario)
    ours = {
        "the solver, under both budgets": our_seconds(lambda: Solver(settings, solved).at_estimate),
        "the whole call": our_seconds(lambda: result.experiment(z=slump["z"], years=300)),
    }
    for name, own in ours.items():
        print(f"sortcycle, {name}: {spread([1000 * each for each in own])} ms")
    for name, option in (("by default", "model;"), ("with bytecode", "model(bytecode);")):
        theirs = dynare_seconds(result.to_dynare().replace("\nmodel;", f"\n{option}"))
        ratios = ", ".join(f"{median(theirs) / median(own):.0f} times {what}" for what, own in ours.items())
        print(f"Dynare, {name}: {spread(theirs)} s, which is {ratios}")


def bands() -> None:
    for name, draws in (("data", "bootstrap"), ("likelihood", "posterior")):
        result = Model(name).estimate()
        getattr(result, draws)
        for foresight in (True, False):
            started, z = time.process_time(), "z_h" if name == "data" else {"times": 1.1}
            effects = result.experiment(z=[z, z, z, {"times": 1}], foresight=foresight, years=300).effects
            seconds, peak = time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
            print(f"{name}, foresight={foresight}: {effects.attrs['draws']} draws, {seconds:.2f} s, peak {peak:.0f} MB")


if __name__ == "__main__":
    transition()
    bands()
