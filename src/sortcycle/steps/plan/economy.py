"""The economy at the estimates: its states, a long path, its responses and its firms."""

from sortcycle.config import sizing
from sortcycle.steps.plan.kinds import Frame, Step, usual

RESPONSES = usual("shock", "variable") | {"horizon": "Years since the shock", "response": "Mean response"}

STEPS = (
    Step(
        "simulate_economy",
        "steps.simulate",
        reads=("parameters",),
        writes=(
            Frame(
                "states",
                usual("state", "probability", "recession", "z", "z_k", "A", "output")
                | {
                    "rental_rate": "Rental rate of capital",
                    "labor_income": "Labor income",
                    "capital_income": "Capital income",
                    "profit_income": "Profits",
                    "rebate": "Wedges returned to the household",
                },
                {"phases": "With a continuous z, each outcome in a boom and in a recession"},
            ),
            Frame(
                "simulation",
                usual("period", "state", "recession", "z", "z_k", "A", "output", "income", "investment", "consumption")
                | {"capital": "Capital at the start of the year"},
            ),
            Frame(
                "accuracy",
                {
                    "max_euler_error": "Largest Euler error",
                    "nodes": "Nodes of the household's policy",
                    "solved_capital_min": "Lowest capital solved for",
                    "solved_capital_max": "Highest capital solved for",
                    "visited_capital_min": "Lowest capital simulated",
                    "visited_capital_max": "Highest capital simulated",
                    "long_boom_capital": "Capital after a long boom",
                    "chain_error": "Largest relative error in a variable's std from the grid of a continuous z",
                },
            ),
            Frame("irf", RESPONSES),
            Frame("signs", usual("shock", "variable") | {"response": "Mean response", "sign": "Sign of the response"}),
        ),
        cost=sizing.simulating,
    ),
    Step(
        "describe_firms",
        "steps.firms",
        reads=("parameters",),
        writes=(
            Frame(
                "cross_section",
                usual("state", "probability", "recession")
                | {
                    "statistic": "Name of the statistic",
                    "value": "Exact value in that state; a Pareto index is infinite if there is no such tail",
                },
                {"by_phase": "Each statistic's mean in a boom and in a recession"},
            ),
        ),
    ),
    Step(
        "judge_printed",
        "steps.replication",
        reads=("parameters", "fit", "states", "irf"),
        writes=(
            Frame(
                "replication",
                usual("scenario", "label")
                | {
                    "quantity": "The printed number",
                    "paper": "As printed",
                    "ours": "Ours",
                    "difference": "Ours less the printed",
                    "basis": "Whether ours was set, estimated or computed",
                    "section": "Where the paper prints it",
                    "verdict": "Verdict",
                    "tolerance": "The gap that rounding can explain",
                    "path_lower": "Lower end of the spread of simulated paths",
                    "path_upper": "Upper end of the spread of simulated paths",
                },
            ),
        ),
    ),
)

# It is built only on request, and in pieces, by steps.firms.simulate_panel.
PANEL = Frame(
    "panel",
    usual("period", "z", "z_k", "capital", "output")
    | {
        "firm": "Number of the firm",
        "weight": "Sampling weight: means, shares and regressions need it, [pweight=weight]",
        "theta": "Firm type",
        "eps_1": "Noise in the log labor wedge",
        "eps_2": "Log capital wedge",
        "worker_type": "Type of the firm's workers",
        "wage": "Wage",
        "labor_wedge": "Labor wedge",
        "capital_wedge": "Capital wedge",
        "employment": "Employment",
        "marginal_cost": "Marginal cost",
        "price": "Price",
        "revenue": "Revenue",
        "tfpq": "Quantity productivity",
        "tfpr": "Revenue productivity",
    },
)
