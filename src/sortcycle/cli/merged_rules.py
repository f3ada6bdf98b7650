"""The rules of earlier releases that are now part of another. Their names still work on the command line."""

import re
from collections.abc import Sequence

MERGED_INTO = {
    "list_parameters": "simulate_economy",
    "judge_printed": "simulate_economy",
    "profile_objective": "infer_errors",
    "respond_to_draws": "solve_draws",
    **dict.fromkeys(("compare_untargeted", "date_recessions", "price_recessions"), "describe_cycle"),
    **dict.fromkeys(("plot_scenario", "plot_wage_percentiles", "tabulate_scenario", "keep_history"), "render_scenario"),
    "plot_dating": "plot_estimation",
}
# When the work is small these rules have no jobs, since the rule that would gather their files does it.
ALSO_DONE_BY = {
    "prepare_series": ("build_targets", "detrend_series"),
    "draw_starts": ("select_estimate",),
    "search_starts": ("select_estimate",),
    "sample_posterior": ("summarise_posterior",),
    "bootstrap_draws": ("summarise_bootstrap",),
    "solve_draws": ("bound_responses",),
}
SELECTING = ("--forcerun", "-R", "--until", "-U", "--omit-from", "-O", "--prioritize", "-P", "--allowed-rules")
ASSIGNING = ("--set-resources", "--set-threads", "--groups")  # whose values are RULE:..., or RULE=...


def _current(word: str, option: str) -> list[str]:
    name, *rest = re.split(r"([:=])", word, maxsplit=1) if option in ASSIGNING else [word]
    name = MERGED_INTO.get(name, name)
    return ["".join([each, *rest]) for each in (name, *ALSO_DONE_BY.get(name, ()))]


def with_current_names(arguments: Sequence[str]) -> list[str]:
    words, option = list[str](), ""
    for word in arguments:
        if word.startswith("-"):
            option, sign, word = word.partition("=") if word.startswith("--") else (word[:2], "", word[2:])
            if option not in (*SELECTING, *ASSIGNING):
                words.append(option + sign + word)
                continue
            words.append(option)
            if not word:
                continue
        words += _current(word, option) if option in (*SELECTING, *ASSIGNING) else [word]
    return words
