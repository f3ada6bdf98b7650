"""What a scenario is, in words computed from its settings."""

from collections import Counter
from collections.abc import Sequence

from sortcycle import paper
from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.config.schema import Settings
from sortcycle.model.parameters import NEUTRAL
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.wording import listed
from sortcycle.steps.scenario import Scenario

PRINTED = paper.TABLE_1 | paper.TABLE_2_PARAMETERS | NEUTRAL
ESTIMATED_WEDGES = {"z_l": "a wedge in booms", "z_k_h": "a capital wedge"}
MOST_NAMED_CHANGES = 3


def country_of(r: Scenario) -> str:
    """As stored, since an entry of the history does not have today's settings."""
    return r["observations"].attrs.get("country", {}).get("name") or country_name(UNITED_STATES)


def departures(r: Scenario) -> dict[str, float]:
    """The parameters that are set, and not as the paper prints them."""
    free = r.settings.estimation.free
    return {name: v for name, v in r.parameters.items() if name not in free and v != PRINTED.get(name, v)}


def on_printed_targets(s: Settings) -> bool:
    return not s.computed_targets and s.quoted_values == paper.TARGETS


def continuous(s: Settings) -> bool:
    """Whether z moves continuously, so that there are no booms and recessions."""
    return "z" in s.shocks.active and s.shocks.z_process == "continuous"


def shocks_in_words(s: Settings) -> str:
    active = [f"a continuous {sym(name)}" if name == "z" and continuous(s) else sym(name) for name in s.shocks.active]
    return f"{active[0]} alone" if len(active) == 1 else listed(active) if len(active) < 4 else f"{len(active)} shocks"


def _own_title(r: Scenario) -> str:
    s, changes = r.settings, [f"{sym(name)} = {value:g}" for name, value in departures(r).items()]
    changed = f" with {listed(changes)}" if 0 < len(changes) <= MOST_NAMED_CHANGES else ""
    shocks = shocks_in_words(s)
    opening = f"{shocks[0].upper()}{shocks[1:]}"
    if series := s.method.series_in_words(s):
        first, last = s.data.window
        how = f"estimated by {s.method.basis} on" if s.estimation.free else "at given parameters, against"
        where = f"{country_name(s.data.country)}, {first}-{last}"
        return f"{opening}{changed}, {how} {series} ({where})"
    if not s.estimation.free:
        what = "The paper's parameters" if len(changes) <= MOST_NAMED_CHANGES else "Parameters as set"
        under = f", under {shocks}" if s.shocks.active != ["z"] or continuous(s) else ""
        return what + changed + under
    wedges = [text for name, text in ESTIMATED_WEDGES.items() if name in s.estimation.free]
    wedge = f" with {listed(wedges)}" if wedges else ""
    if on_printed_targets(s):
        aim = "the paper's targets"
    elif count := len(s.computed_targets):
        first, last = s.data.window
        aim = f"{len(s.targets)} targets, {'all' if count == len(s.targets) else count} from data"
        aim += f" ({country_name(s.data.country)}, {first}-{last})"
    else:
        aim = f"{len(s.targets)} quoted targets"
    return f"{opening}{wedge or changed}, fitted to {aim}"


def titles(run: Sequence[Scenario]) -> dict[str, str]:
    """By name: the scenario's `label`, or else what it is. Two that would read alike also carry their names."""
    found = {r.name: r.settings.label or _own_title(r) for r in run}
    count = Counter(found.values())
    return {name: f"{title}: {name}" if count[title] > 1 else title for name, title in found.items()}
