"""How precisely moments pin down the estimates, and what the estimates owe to assumptions."""

from sortcycle.config import sizing
from sortcycle.config.schema import Settings
from sortcycle.steps.plan.kinds import DRAWS, FREE_PARAMETER, FROM_DRAWS, LEVEL, Frame, Need, Step, offered, usual

SEARCH = ("targets", "sample", "starts")
BOOTSTRAPPED = (offered("bootstrap"), FREE_PARAMETER, DRAWS)
OF_THE_BOOTSTRAP = {
    "method": FROM_DRAWS["method"],
    "years": "The years that are drawn again",
    "block_length": "The years in a block",
    "freedom": "By target, the degrees of freedom of its variance",
    "silent": "The parameters on which the inversion is silent",
}
PERCENTILES = usual("lower", "upper", "percentile_lower", "percentile_upper", "std_error", "degrees_of_freedom")
WIDENING = {"widening": "The most by which an interval was widened for having few years"}


def _weighs_z(s: Settings) -> bool:
    """Whether z is estimated against another shock, with its level in a boom assumed."""
    free = s.estimation.free
    return "z_h" in free and "z_l" not in free and len(s.shocks.active) > 1 and not s.targets_capital


STEPS = (
    Step(
        "infer_errors",
        "methods.smm.infer",
        reads=SEARCH,
        writes=(
            Frame(
                "identification",
                {
                    "direction": "Rank of the singular value",
                    "singular_value": "Singular value of the Jacobian in elasticities",
                    "flat": "Whether the direction is flat",
                },
            ),
            Frame(
                "sensitivity",
                usual("parameter", "moment")
                | {
                    "sensitivity": "Change in the estimate as the target rises by one",
                    "elasticity": "The sensitivity as an elasticity",
                },
            ),
            Frame(
                "standard_errors",
                usual("parameter", "estimate", "std_error", "degrees_of_freedom", "lower", "upper", "status")
                | {
                    "estimate_without_noise": "Estimate with no simulation noise",
                    "std_error_data": "Standard error due to sampling",
                    "std_error_simulation": "Standard error due to simulation noise",
                    "interval": "How the interval was built",
                },
                LEVEL | {"kind": "What the errors measure"},
            ),
            Frame(
                "moment_covariance",
                usual("moment")
                | {
                    "other": "The second moment",
                    "data": "Covariance due to sampling",
                    "simulation": "Covariance due to simulation noise",
                },
            ),
            Frame(
                "j_test",
                usual("degrees_of_freedom")
                | {
                    "statistic": "J statistic",
                    "p_value": "Chi-square p-value",
                    "p_value_small_sample": "P-value allowing for a short sample",
                    "valid": "Whether the test applies",
                },
            ),
        ),
        needs=(offered("standard_errors"), FREE_PARAMETER),
        cost=sizing.inferring,
    ),
    Step(
        "profile_objective",
        "methods.smm.infer",
        reads=SEARCH,
        writes=(Frame("profiles", usual("parameter", "value", "objective")),),
        needs=(offered("profiles"), FREE_PARAMETER),
    ),
    Step(
        "bootstrap_draws",
        "methods.smm.infer",
        reads=SEARCH,
        writes=(Frame("draws", attrs=OF_THE_BOOTSTRAP, working=True),),
        needs=BOOTSTRAPPED,
        shards=sizing.bootstrap_shards,
        cost=sizing.redrawing,
    ),
    Step(
        "summarise_bootstrap",
        "methods.smm.infer",
        reads=(*SEARCH, "draws"),
        writes=(
            Frame(
                "bootstrap", {"draw": "Number of the draw"} | usual("status", "objective", "on_bound"), OF_THE_BOOTSTRAP
            ),
            Frame(
                "intervals",
                usual("parameter", "estimate") | PERCENTILES,
                LEVEL | WIDENING | {"method": FROM_DRAWS["method"]},
            ),
        ),
        needs=BOOTSTRAPPED,
        cost=sizing.redrawing,
    ),
    Step(
        "vary_boom_wedge",
        "methods.smm.boom_wedge",
        reads=SEARCH,
        writes=(
            Frame(
                "boom_wedge",
                usual("objective", "status")
                | {
                    "output_measure": "What GDP, TFP and the labor share are measured on",
                    "z_share": "Share of z in the variance of TFP",
                },
            ),
        ),
        needs=(
            Need(
                lambda s: _weighs_z(s) and "boom_wedge" in s.method.offers,
                "It needs z_h estimated by moments beside a second shock, with z_l fixed and no target of capital.",
            ),
        ),
        cost=sizing.varying_boom_wedge,
    ),
)
