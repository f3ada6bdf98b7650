"""What the reader had to assume about a file. Years come as text, and a `hint` is an option that can be pasted."""

from collections.abc import Sequence

from sortcycle.notes import Note

# Those after which a series may not be adjusted for inflation.
MAY_BE_NOMINAL = ("stated_not_real", "prices_unstated")


def _assumed(code: str, fact: str, advice: str = "") -> Note:
    return Note(code, "warning", fact, advice)


# The layout of the file.


def stata_days(column: str) -> Note:
    return _assumed(
        "stata_days", f"'{column}' has no date format, and is taken to count days from 1960, as Stata does."
    )


def own_dates(column: int) -> Note:
    return _assumed("table_with_own_dates", f"The table from column {column} on is taken to have its own dates.")


def repeated_header() -> Note:
    return _assumed("repeated_header", "The rows below a repeated header are taken for one table.")


def text_inside_table(text: str) -> Note:
    return _assumed("text_inside_table", f"The rows on both sides of '{text[:60]}' are taken for one table.")


def columns_joined(heading: str) -> Note:
    return _assumed("columns_joined", f"The columns under '{heading[:80]}' are taken for one series.")


def rows_joined(differences: str) -> Note:
    return _assumed("rows_joined", f"The rows are taken for one series, though they differ in {differences}.")


def sheets_unread(sheets: str) -> Note:
    return _assumed("sheets_unread", f"The series is taken not to be in the sheets {sheets}.")


def file_altered() -> Note:
    fact = "It differs from the file that sortcycle ships, so its credit may be wrong."
    return _assumed("file_altered", fact, "Restore it.")


def idle_option(option: str) -> Note:
    return _assumed("idle_option", f"`{option}` has no effect on this series.")


# Its dates.


def parts_of_year(column: str) -> Note:
    return _assumed("parts_of_year", f"'{column}' is taken to hold parts of the year.")


def one_quarter() -> Note:
    fact = "Each year has only one of its quarters or halves, which is taken for the whole year."
    return _assumed("one_quarter_a_year", fact)


def mixed_frequencies(years_lost: str) -> Note:
    fact = "The file mixes frequencies that cannot be matched, and only the highest is read."
    return _assumed("mixed_frequencies", f"{fact} That leaves out {years_lost}." if years_lost else fact)


def turning_points(unit: str) -> Note:
    fact = f"Peaks and troughs are taken to be {unit}, since each is dated by the first day of one."
    return _assumed("unit_of_turning_points", fact)


# Its country.


def only_country(name: str) -> Note:
    return _assumed("only_country", f"The file holds only '{name}', which may not be the United States.")


def names_another_country(name: str, country: str) -> Note:
    return _assumed("names_another_country", f"It names '{name}', but is taken to be of {country}.")


def unknown_country(name: str) -> Note:
    return _assumed("unknown_country", f"'{name}' is no known country, and is taken for the series' area.")


def rows_of_country(name: str, country: str) -> Note:
    return _assumed("rows_of_country", f"Its rows for '{name}' are taken to be of {country}.")


def american_series(name: str, country: str) -> Note:
    fact = f"'{name}' is FRED's series for the United States, but the country is {country}."
    return _assumed("american_series", fact)


# Which series it holds.


def stated_not_real(name: str, variable: str, statement: str) -> Note:
    return _assumed("stated_not_real", f"'{name}' is taken as real {variable}, though {statement} suggests otherwise.")


def prices_unstated(name: str, variable: str, nominal_at_fred: bool) -> Note:
    why = "FRED's series of that name is nominal" if nominal_at_fred else "no known word or code says at which prices"
    fact = f"'{name}' is taken as real {variable}, though {why}."
    return _assumed("prices_unstated", fact, "Set `real: true` to confirm that.")


def unknown_labels(labels: Sequence[str], variable: str) -> Note:
    fact = f"The series with {' and '.join(labels[:5])} is taken for {variable}, though that is not known to mean it."
    return _assumed("unknown_label", fact, "Check it against its source.")


# Its numbers.


def flagged_values(mark: str, years: str) -> Note:
    return _assumed("flagged_values", f"The values with {mark} in {years} are used like others.")


def marks_ignored(count: int, example: str) -> Note:
    fact = f"Flags or footnote marks are ignored on {count} of the values, such as '{example}'."
    return _assumed("marks_ignored", fact)


def multiplier_not_applied(factor: str) -> Note:
    advice = f"If it should be, set `scale: {factor}`."
    return _assumed("multiplier_not_applied", "Its unit multiplier is not applied.", advice)


def taken_as_level(name: str) -> Note:
    fact = f"'{name}' is taken to be a level, not a log or growth."
    return _assumed("taken_as_level", fact, "Set `transform: level` to confirm.")


def taken_as_log(name: str) -> Note:
    return _assumed("taken_as_log", f"'{name}' is not a log by its name, but is read as one, as `transform` says.")


def erratic_log(name: str) -> Note:
    advice = "If it is 100 times a log, set `scale: 0.01`."
    return _assumed("erratic_log", f"'{name}' moves too much for a log.", advice)


def kind_of_growth(log_change: bool, hint: str) -> Note:
    taken = "a change in logs" if log_change else "an ordinary rate, not a change in logs"
    return _assumed("kind_of_growth", f"Growth is taken to be {taken}.", f"Set {hint} to confirm that.")


def dispersion_of_level(name: str) -> Note:
    return _assumed("dispersion_of_level", f"'{name}' is taken for the dispersion of a log level, not of its growth.")


def taken_as_variance(name: str) -> Note:
    advice = "If it is a standard deviation, set `measure: std`."
    return _assumed("taken_as_variance", f"'{name}' is taken to be a variance.", advice)
