"""The estimates: a search or a posterior, and the point that is taken from either."""

from sortcycle.config import sizing
from sortcycle.config.schema import Settings
from sortcycle.steps.plan.kinds import FREE_PARAMETER, LEVEL, Frame, Step, offered, usual

SEARCHED = (offered("searches"), FREE_PARAMETER)
SAMPLED = (offered("posterior"), FREE_PARAMETER)

FEASIBLE = {"feasible_share": "The share of the box of bounds in which every state has an equilibrium"}
MISSED = {"missed": "The targets that the fit misses. If there are any, no standard errors are computed"}
OBSERVED = {"years": "The years that the likelihood uses", "country": "The country's ISO code"}
OF_A_POSTERIOR = OBSERVED | {"log_evidence": "The log evidence", "log_evidence_error": "Its standard error"}
LIKELY = {
    "z_share": "Share of z in the variance of TFP growth",
    "log_likelihood_with_targets": "Log likelihood of the series and the targets",
}


def observed(s: Settings) -> list[str]:
    return s.method.series(s)


STEPS = (
    Step(
        "draw_starts",
        "methods.smm.search",
        reads=(),
        writes=(Frame("points", attrs=FEASIBLE, working=True),),
        needs=SEARCHED,
        cost=sizing.drawing_starts,
    ),
    Step(
        "search_starts",
        "methods.smm.search",
        reads=("targets", "sample", "points"),
        writes=(Frame("searches", attrs=FEASIBLE, working=True),),
        needs=SEARCHED,
        shards=sizing.search_shards,
        cost=sizing.searching,
    ),
    Step(
        "sample_posterior",
        "methods.posterior.steps",
        reads=("targets",),
        writes=(Frame("runs", working=True),),
        needs=SAMPLED,
        series=observed,
        shards=lambda s: s.method.shards(s),
        cost=lambda s: s.method.cost(s),
    ),
    Step(
        "summarise_posterior",
        "methods.posterior.steps",
        reads=("targets", "runs"),
        writes=(
            Frame("posterior", {"run": "Number of the independent run of the sampler"} | LIKELY, OF_A_POSTERIOR),
            Frame(
                "posterior_summary",
                usual("parameter", "lower", "upper")
                | {
                    "estimate": "Posterior median",
                    "std_error": "Posterior standard deviation",
                    "maximum": "Value at the maximum of the likelihood",
                    "prior": "The prior",
                    "r_hat": "Spread of all draws over that within runs; 1 if they agree",
                },
                OF_A_POSTERIOR | LEVEL,
            ),
            Frame(
                "model_comparison",
                {
                    "moved_by": "The shock that moves the labor share",
                    "log_evidence": "Log probability density of the data under the model",
                    "std_error": "Standard error of the log evidence",
                    "probability": "Posterior probability of the model",
                    "converged": "Whether the runs agree",
                },
                needs=(offered("model_comparison"),),
            ),
            Frame(
                "likelihood_profile",
                LIKELY
                | usual("status")
                | {"log_likelihood": "Log likelihood of the series alone", "is_maximum": "Whether it is the maximum"},
                needs=(offered("likelihood_profile"),),
            ),
        ),
        needs=SAMPLED,
        series=observed,
        cost=lambda s: s.method.cost(s),
    ),
    Step(
        "weigh_second_shock",
        "methods.likelihood.second_shock",
        reads=("targets",),
        writes=(
            Frame(
                "second_shock",
                usual("lower", "upper")
                | {
                    "z_share": "Share of z in the variance of TFP growth if sigma_1 moves too, under flat priors",
                    "log_evidence": "Log probability density of the data under that model",
                },
                OBSERVED | LEVEL,
            ),
        ),
        needs=(offered("second_shock"), FREE_PARAMETER),
        series=observed,
        cost=lambda s: s.method.cost(s),
    ),
    Step(
        "select_estimate",
        "steps.estimates",
        reads=("targets", "sample", "searches", "posterior"),
        writes=(
            Frame(
                "starts",
                usual("status", "objective", "reached_best")
                | {
                    "start": "Number of the search",
                    "iterations": "Iterations of the search",
                    "moved": "Whether the search left its start",
                    "selected": "Whether this is the estimate",
                },
                FEASIBLE | MISSED,
            ),
            Frame(
                "fit",
                usual("moment", "data", "model")
                | {"status": "Whether the target is matched, missed, ignored, or moved by no free parameter"},
                MISSED
                | OBSERVED
                | {
                    "objective": "What the method minimises, at the estimates",
                    "weights": "How the gaps from the targets are weighed",
                    "on_bound": "By parameter, the bound on which it lies",
                    "log_likelihood": "The log likelihood of the series alone",
                },
            ),
        ),
        series=observed,
        cost=sizing.selecting,
    ),
    Step(
        "list_parameters",
        "steps.estimates",
        reads=("starts",),
        writes=(
            Frame("parameters", usual("parameter", "value") | {"estimated": "Whether the parameter was estimated"}),
        ),
    ),
)
