"""Notes on what a moment measures, and on when the model's and the data's cannot be compared."""

from collections.abc import Mapping

from sortcycle.notes import Note


def cycles_not_levels(name: str) -> Note:
    fact = f"The moment {name} looks like a statistic of a level, but is taken after removing the trend and mean."
    advice = f"For levels, set moments.{name}.detrend to false. To keep the cycles, set it to true."
    return Note("cycles_not_levels", "warning", fact, advice, (name,), "cycles, not levels")


def units_differ(name: str) -> Note:
    fact = f"The moment {name} depends on the units of its series, which differ between the data and the model."
    advice = "Use a statistic of its cycle or of its growth."
    return Note("units_differ", "warning", fact, advice, (name,), "units differ")


def short_sample_bias(gaps: Mapping[str, tuple[float, float]], needs_capital: bool) -> Note:
    """`gaps` has each moment on short stretches of a path, and on the whole of it."""
    compared = "; ".join(f"{name} {short:.3g} against {long:.3g}" for name, (short, long) in gaps.items())
    remedy = "Use" if needs_capital else "Set estimation.moments: sample, or use"
    advice = (
        f"On stretches as long as the data, the model's moments differ from those of the long path: {compared}. "
        f"{remedy} a filter that removes more, such as hp."
    )
    fact = "The estimates are biased by matching a long path to short data."
    return Note("short_sample_bias", "warning", fact, advice, tag="short-sample bias")


def trend_not_removed() -> Note:
    fact = "The filter leaves the random walk of A in the model's TFP, GDP, consumption and investment."
    advice = "Their moments do not exist, and are left empty. Filter the model's series with hp."
    return Note("trend_not_removed", "warning", fact, advice, tag="trend not removed")


def another_wage_series(fitted_to: float | None, as_printed: bool) -> Note:
    """`fitted_to` is the quoted target of wage inequality, if there is one, and it may be the paper's."""
    source = "not fitted"
    if fitted_to is not None:
        origin = "from the series of Song et al." if as_printed else "a quoted figure"
        source = f"fitted to {fitted_to:g}, {origin}, and not"
    fact = (
        f"The model's wage inequality was {source} to the observed series beside it, so only their movements compare."
    )
    advice = "Set targets.wage_inequality to `data` to fit this series."
    return Note("another_wage_series", "note", fact, advice, ("wage_inequality",), "another wage series")
