"""The settings that estimation by moments refuses."""

from sortcycle.config.schema import Settings
from sortcycle.errors import require
from sortcycle.model.parameters import TRANSITION_PARAMETERS


def _check_moments(s: Settings) -> None:
    require(s.targets, "targets is empty. Give at least one.")
    require(
        not s.targets_capital or s.estimation.moments == "simulated",
        "a target depends on capital, which is found along one long path. Set estimation.moments: simulated.",
    )
    for name in (name for name in s.estimation.free if name in s.usable_parameters):
        require(
            name not in TRANSITION_PARAMETERS or s.estimation.moments != "simulated",
            f"estimation.free: {name} sets transition probabilities, and the moments of a simulated path jump as "
            "those change. Set estimation.moments: ergodic, or sample.",
        )
    for name in (name for name in s.targets if s.moments[name].function):
        require(
            s.estimation.moments != "ergodic",
            f"targets.{name} is a statistic of your own, which is found along a path. "
            "Set estimation.moments: simulated, or sample.",
        )
        inverted = s.has_bootstrap and s.inference.bootstrap.method == "model" and s.estimation.moments == "simulated"
        require(
            not inverted or name in s.computed_targets,
            f"inference.bootstrap.method: model matches a quoted target to an endless path, and {name} is a statistic "
            "of your own, which has no value there. Set the method to block.",
        )


def _check_inference(s: Settings) -> None:
    weights, quoted = s.estimation.weights, ", ".join(s.exact_targets)
    no_variance = f"needs every target's sampling variance, and a quoted target has none ({quoted})"
    require(
        weights in ("identity", "relative") or not quoted,
        f"estimation.weights = {weights} {no_variance}. "
        "Set those to `data` or give each a std_error, or use identity or relative.",
    )
    require(
        not (s.has_bootstrap and s.targets_capital and s.inference.bootstrap.method == "model"),
        "inference.bootstrap.method: model cannot invert a target that depends on capital. Set it to block.",
    )
    switching = [name for name in s.estimation.free if name in ("p_l", "p_h", "p_theta_l", "p_theta_h")]
    require(
        not (switching and s.has_bootstrap and s.computed_targets and s.inference.bootstrap.method == "model"),
        f"inference.bootstrap.method: model cannot invert {' or '.join(switching)}, since a path's statistics jump "
        "as it changes. Set the method to block, or fix the parameter.",
    )
    if s.inference.j_test is True and s.estimation.free:
        require(
            not quoted,
            f"inference.j_test {no_variance}. Set those to `data`, or j_test to auto.",
        )
        require(weights == "optimal", "inference.j_test needs estimation.weights: optimal.")
        require(
            len(s.targets) > len(s.estimation.free),
            "inference.j_test needs more targets than free parameters. Add a target, or set it to auto.",
        )


def check(s: Settings) -> None:
    _check_moments(s)
    _check_inference(s)
