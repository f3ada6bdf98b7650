"""Our own notes and caveats for readers: parameters as symbols, and moments and series by their labels."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

from sortcycle.config.layers import defaults
from sortcycle.config.schema import Settings
from sortcycle.config.variables import VARIABLES
from sortcycle.notes import TRANSCRIBED, Note, gravest_first
from sortcycle.prose import listed as listed
from sortcycle.reporting.symbols import marked


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def first_sentence(text: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])", text, maxsplit=1)[0]


@cache
def _built_in_labels() -> dict[str, str]:
    moments = {name: moment["label"] for name, moment in defaults()["moments"].items()}
    return moments | {name: variable.label for name, variable in VARIABLES.items()}


def target_labels(s: Settings) -> dict[str, str]:
    return {name: s.moment_label(name) for name in s.targets}


def labels_across(settings: Iterable[Settings]) -> dict[str, str]:
    """Of several scenarios' targets. Where two label one differently, the later wins."""
    return {name: label for s in settings for name, label in target_labels(s).items()}


def worded(text: str, labels: Mapping[str, str] | None = None) -> str:
    """`labels` are a scenario's own, which win over the built-in ones."""
    known = {**_built_in_labels(), **(labels or {})}
    names = "|".join(re.escape(name) for name in known if "_" in name or name in ("tfp", "gdp"))
    return re.sub(rf"(?<![\w./])({names})(?![\w/]|\.\w)", lambda found: f"“{known[found[0]]}”", marked(text))


def facts(caveats: Iterable[Note], labels: Mapping[str, str] | None = None) -> str:
    """What stands under an exhibit. The same fact about several series is said once."""
    series: dict[str, list[str]] = {}
    for caveat in caveats:
        alone = caveat.about[:1] if caveat.code == TRANSCRIBED else ()
        series.setdefault(caveat.fact.replace(alone[0], "\0") if alone else caveat.fact, []).extend(alone)
    return " ".join(worded(fact.replace("\0", listed(dict.fromkeys(names))), labels) for fact, names in series.items())


def tags(caveats: Iterable[Note]) -> str:
    """For where sentences have no room."""
    return "; ".join(dict.fromkeys(caveat.tag for caveat in gravest_first(caveats)))


def by_scenario(caveats: Mapping[str, Iterable[Note]]) -> dict[Note, list[str]]:
    """Each fact once, the gravest first, with the names of the scenarios that it concerns."""
    names: dict[str, list[str]] = {}
    first: dict[str, Note] = {}
    for name, own in caveats.items():
        for fact, caveat in {caveat.fact: caveat for caveat in own}.items():
            names.setdefault(fact, []).append(name)
            first.setdefault(fact, caveat)
    return {caveat: names[caveat.fact] for caveat in gravest_first(first.values())}
