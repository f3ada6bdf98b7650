"""What to know about the series behind a number. Countries come by name, and years as text."""

from collections.abc import Mapping, Sequence

from sortcycle.notes import TAGS, TRANSCRIBED, US_TARGETS, Note
from sortcycle.notes.reading import MAY_BE_NOMINAL


def assumed(assumption: Note, file: str, series: str) -> Note:
    """One of the reader's assumptions, with where it arose."""
    if assumption.tag:  # a caveat is worded for a paper already
        return assumption
    placed = assumption._replace(fact=f"{file} (data.series.{series}): {assumption.fact}", about=(series,))
    if assumption.code not in MAY_BE_NOMINAL:
        return placed
    fact = f"The data on {series} are taken as real, which their source does not confirm."
    return Note("may_be_nominal", "warning", fact, str(placed), (series,), "may be nominal")


OFTEN_MISTAKEN = {
    "labor_share": "a share of one sector, or one that leaves out the self-employed",
    "tfp": "labor productivity, or TFP that is adjusted for utilization or not for skills",
    "gdp": "current prices, a price index, GDP per head or potential GDP",
    "consumption": "current prices, consumption per head, or that of households or the government alone",
    "investment": "current prices, a share of GDP, or the investment of one sector or with inventories",
}


def unlike_reference(series: str, country: str, years: str, correlation: float, growth: tuple[float, float]) -> Note:
    fact = (
        f"The data on {series} differ from the Penn World Table's for {country}. In {years}, their yearly changes have "
        f"a correlation of {correlation:.2f}, and they grow by {growth[0]:.1%} a year against {growth[1]:.1%}."
    )
    advice = (
        f"Likely causes are another country, dates that are a year off, {OFTEN_MISTAKEN[series]}. "
        f"If you mean the series to differ, set data.series.{series}.compare to false."
    )
    return Note("unlike_reference", "warning", fact, advice, (series,), "unlike the bundled data")


def dominating_jump(variable: str, series: str, country: str, year: int, share: float) -> Note:
    fact = f"A jump in {year} makes {share:.0%} of the variance of yearly changes in {variable} for {country}."
    advice = "It may be a crisis, an error or a break in the source. Try a window without that year."
    return Note("dominating_jump", "warning", fact, advice, (series,), f"jump in {year}")


def from_the_catalogue(text: str, series: str) -> Note:
    return Note("about_the_source", "note", text, about=(series,))


def transcribed(series: str) -> Note:
    fact = "were model-transcribed from a third party's copy, and are not checked against their source."
    return Note(TRANSCRIBED, "note", f"The data on {series} {fact}", "", (series,), TAGS[TRANSCRIBED])


def filled_in(country: str, repeated: str, interpolated: str, material: bool) -> Note:
    """A caveat only if the years are a `material` part of the sample."""
    ways = {"merely repeats one value": repeated, "is interpolated": interpolated}
    found = " and ".join(f"{way} in {years}" for way, years in ways.items() if years)
    fact = f"The labor share of {country} {found}, which understates its volatility."
    advice = "The Penn World Table fills in the years for which it has no data. Choose a window without them."
    note = Note("filled_in_years", "note", fact, advice, ("labor_share",))
    return note._replace(level="warning", tag="filled-in years") if material else note


def mixed_countries(country: str, others: Mapping[str, str]) -> Note:
    """`others` holds the country of each series that has another."""
    listed = ", ".join(f"{series} ({own})" for series, own in others.items())
    fact = f"The scenario's country is {country}, but it has series of another: {listed}."
    advice = "No moment is computed across countries. Set data.country to switch every series at once."
    return Note("mixed_countries", "warning", fact, advice, tuple(others))


def us_targets(targets: Sequence[str], countries: Sequence[str]) -> Note:
    fact = f"The paper's figures for the United States are quoted as targets for {' and '.join(countries)}"
    advice = "Quote the country's own, or compute them with `data`."
    return Note(US_TARGETS, "warning", f"{fact}: {', '.join(targets)}.", advice, tuple(targets), TAGS[US_TARGETS])


def foreign_left_out(country: str, variables: Sequence[str]) -> Note:
    fact = f"The data beside the model are of {country}, which leaves out {', '.join(variables)}."
    return Note("foreign_series_left_out", "note", fact, about=tuple(variables))


def short_of_window(variable: str, years: str, window: tuple[int, int], flawed: str) -> Note:
    fact = (
        f"The series of {variable} covers {f'only {years}' if years else 'none'} of the window {window[0]}-{window[1]}."
    )
    if flawed:
        fact += f" It is missing or not positive in {flawed}."
    return Note("short_of_window", "note", fact, about=(variable,))


def gap_in_wages(years_shown: str) -> Note:
    fact = f"The wage series has a gap, so its figure shows only {years_shown}."
    return Note("gap_in_wages", "warning", fact, about=("wage_inequality",))


# The series of dispersion that are set beside GDP.


def no_gdp(name: str, country: str) -> Note:
    return Note("no_gdp", "note", f"{name} ({country}) is left out: there is no GDP series of that country.")


def no_correlation(name: str, country: str) -> Note:
    fact = f"{name} ({country}) is left out: it is constant, or shares too few consecutive years with GDP."
    return Note("no_correlation", "note", fact)


def years_shared_with_gdp(name: str, country: str, years: str) -> Note:
    fact = f"{name} ({country}) is used in {years}, the longest stretch shared with GDP."
    return Note("years_shared_with_gdp", "note", fact)
