"""Pick among columns or rows by their names. `options` maps each to all the names that it has."""

import re
from collections.abc import Mapping
from typing import Any

from sortcycle.data.reading import names as vocabulary
from sortcycle.data.reading.names import ABOUT, FRED_NOMINAL, NOMINAL, REAL, known_names, names_another, says
from sortcycle.data.reading.spelling import bare_key, key, listing
from sortcycle.errors import DataError


def matching(options: Mapping[Any, list[str]], name: str) -> list[Any]:
    """The options with that name, by the closest spelling that any has."""
    for spell in (str, key, bare_key):
        wanted = spell(name)
        if found := [option for option, names in options.items() if wanted in map(spell, names)]:
            return found
    return []


def recognised(options: Mapping[Any, list[str]], variable: str | None, transform: str | None) -> list[Any]:
    """The options with the first known name that any has. A bare 'GDP' beside a real one may be nominal."""
    by_key: dict[str, dict[Any, None]] = {}
    for option, names in options.items():
        for name in names:
            by_key.setdefault(bare_key(name), {})[option] = None
    known = [name for name in map(key, known_names(variable, transform)) if name in by_key]
    if not known:
        return []
    found = list(by_key[known[0]])
    if known[0] == variable and variable in vocabulary.QUANTITIES and len(found) == 1:
        own, known = options[found[0]], [name for name in known if vocabulary.is_official(variable, [name])]
        real = [
            names[0]
            for option, names in options.items()
            if option != found[0] and (_is_known(names, known[1:]) or _is_real_one(variable, names))
        ]
        if real and not says(REAL, own):
            if known[1:] and (FRED_NOMINAL.intersection(own) or says(NOMINAL, own)):
                return list(by_key[known[1]])
            raise DataError(
                f"'{own[0]}' may be nominal, since it stands beside '{real[0]}'. Set `column` to the real series."
            )
    return found


def _is_known(names: list[str], keys: list[str]) -> bool:
    return any(bare_key(name) in keys for name in names)


def _is_real_one(variable: str, names: list[str]) -> bool:
    about = says(ABOUT[variable], names) or key(names[0] if names else "") == "real"
    derived = any(says(unit, names) for unit in (vocabulary.GROWTH, vocabulary.PER_HEAD, vocabulary.NOT_A_QUANTITY))
    return bool(about and says(REAL, names)) and not derived


def plausible(options: Mapping[Any, list[str]], variable: str | None) -> list[str]:
    """The names worth offering: not those of another series, a nominal one or another statistic."""
    unfit = [NOMINAL, vocabulary.NOT_A_QUANTITY] if variable in vocabulary.QUANTITIES else []
    if variable in vocabulary.DISPERSIONS:
        unfit = [vocabulary.OTHER_STATISTIC, re.compile(r"^(mean|median|max|min)\b")]
    return [
        names[0]
        for names in list(options.values())[:1000]
        if names and not names_another(variable, names)
        if not (any(says(pattern, names) for pattern in unfit) or FRED_NOMINAL.intersection(names))
    ]


def offer(options: Mapping[Any, list[str]], variable: str | None) -> str:
    names = plausible(options, variable)
    return f"Choose from: {listing(names)}" if names else "None of them has a name that fits."
