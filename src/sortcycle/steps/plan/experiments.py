"""Experiments: the economy along given paths of its shocks and parameters."""

from sortcycle.config import sizing
from sortcycle.config.experiments import MOST_CELLS
from sortcycle.config.schema import Settings
from sortcycle.steps.plan.cycle import ANY_DRAWS
from sortcycle.steps.plan.kinds import FROM_DRAWS, Frame, Need, Step, usual

COLUMNS = 30  # of effects, about
ASKED_FOR = Need(lambda s: s.experiments, "It needs an entry under `experiments`. In Python, call result.experiment.")
EXPERIMENT = {"experiment": "Name of the experiment"}
YEAR = {"year": "Years since the experiment began"}
PATH = (
    EXPERIMENT
    | YEAR
    | usual("z", "z_k", "A", "output", "consumption", "investment", "income")
    | {
        "capital": "Capital at the start of the year",
        "rental_rate": "Rental rate of capital",
        "labor_income": "Labor income",
        "capital_income": "Capital income",
        "profit_income": "Profits",
    }
    | {f"wage_p{percent}": f"Wage at percentile {percent}" for percent in (10, 50, 90, 99)}
)
SPELLS = {
    "spells": "By experiment and by what it moves, each spell's first year, value, and what that is a multiple of"
}


def _cost(s: Settings) -> sizing.Cost:
    draws, megabytes, seconds = s.inference.bootstrap.draws, 0.0, 0.0
    for experiment in s.experiments.values():
        cells = min(draws * experiment.years_shown * COLUMNS, MOST_CELLS)
        households = 0 if experiment.foresight else sizing.solving_draws(s).seconds * sizing.bootstrap_shards(s)
        megabytes, seconds = max(megabytes, 6e-5 * cells), seconds + 2e-3 * draws + 1e-6 * cells + households
    return sizing.Cost(sizing.solving_draws(s).megabytes + megabytes, seconds)


STEPS = (
    Step(
        "run_experiments",
        "steps.experiments",
        reads=("parameters",),
        writes=(Frame("experiments", PATH, SPELLS), Frame("experiment_baselines", PATH)),
        needs=(ASKED_FOR,),
        cost=_cost,
    ),
    Step(
        "bound_experiments",
        "steps.experiments",
        reads=("parameters", "experiments", *ANY_DRAWS),
        writes=(
            Frame(
                "experiment_effects",
                EXPERIMENT
                | YEAR
                | usual("variable", "lower", "upper")
                | {"unit": "Whether the change is in percent or a difference", "change": "Change from the baseline"},
                FROM_DRAWS,
            ),
            Frame(
                "experiment_welfare",
                EXPERIMENT
                | usual("lower", "upper")
                | {
                    "measure": "gain under the paper's budget, or gain_rebated with the wedges rebated",
                    "value": "Welfare gain with the transition, percent of consumption",
                },
                FROM_DRAWS,
            ),
        ),
        needs=(ASKED_FOR,),
    ),
)
