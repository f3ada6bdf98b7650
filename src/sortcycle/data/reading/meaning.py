"""Whether a column that was found is the series that is wanted, as far as its name can tell."""

from collections.abc import Iterator

from sortcycle.data.reading import names
from sortcycle.data.reading.names import is_official, says
from sortcycle.data.reading.selection import UNITED_STATES, Country
from sortcycle.data.reading.spelling import key
from sortcycle.data.reading.units import Description
from sortcycle.errors import DataError


def doubts(about: Description, country: Country, named: bool, insisted: bool) -> Iterator[str]:
    """What is assumed about the series. A name that contradicts it stops, unless the user `insisted` on that name."""
    variable = about.variable or ""
    if names.FRED_AMERICAN.match(about.name) and country.spellings.isdisjoint(UNITED_STATES):
        yield f"'{about.name}' is FRED's series for the United States, but the country is {country.name}."
    if variable in names.QUANTITIES and not about.official:
        texts = about.names if says(names.REAL, about.names) else about.names + about.titles
        nominal = None if says(names.REAL, texts) else says(names.NOMINAL, texts)
        if wrong := says(names.NOT_A_QUANTITY, about.names) or nominal:
            if not insisted and wrong in about.names:
                raise DataError(f"'{wrong[:80]}' is not real {variable}, by its name. Supply it in constant prices.")
            yield f"'{about.name}' is taken for real {variable}, though '{wrong[:80]}' suggests otherwise."
        elif about.name in names.FRED_NOMINAL and not says(names.REAL, texts):
            yield f"'{about.name}' is taken for real {variable}, though FRED's series of that name is nominal."
        if name := says(names.PER_HEAD, about.names):
            yield f"'{name[:80]}' is per head or per hour, and is taken for {variable}."
    neutral = not about.names or key(about.name) in names.NEUTRAL or is_official(variable, about.names)
    if variable in names.ABOUT and not (named or neutral or says(names.ABOUT[variable], about.names + about.titles)):
        yield f"'{about.name}' is taken for {variable}, as the only series that could be. Set `column` to confirm."
