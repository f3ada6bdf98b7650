"""`sortcycle inspect`: what the reader sees in a file, and the lines of config.yaml that read it so."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from textwrap import fill, indent
from typing import TYPE_CHECKING, Any

from sortcycle.errors import ConfigError, DataError

if TYPE_CHECKING:
    import pandas as pd

    from sortcycle.data.reading.finding import Contents
    from sortcycle.data.reference import Comparison

MOST_TABLES = 12
WIDTH = 100


def _request(words: Sequence[str]) -> tuple[str | None, dict[str, Any]]:
    """The series and the options. An option is `name=value`, `where.COLUMN=VALUE`, or a hint as it was printed."""
    import yaml

    series, options = None, dict[str, Any]()
    for word in words:
        name, equals, value = word.partition("=")
        if ": " in name:
            try:
                options |= yaml.load(word, yaml.BaseLoader)  # all as text, so that NO is Norway
            except (yaml.YAMLError, TypeError, ValueError):
                raise ConfigError(f"{word!r} is not an option. Write it as the hint does, or as name=value.") from None
        elif name.startswith("where.") and equals:
            options.setdefault("where", {})[name.removeprefix("where.")] = value
        elif equals:
            options[name] = value
        elif series is None:
            series = word
        else:
            raise ConfigError(f"{word!r} is not an option. Name one series, and write each option as name=value.")
    return series, options


def _field(name: str, value: Any) -> str:
    return fill(str(value), WIDTH, initial_indent=f"  {name:<12}", subsequent_indent=" " * 14, break_on_hyphens=False)


def _tables(contents: "Contents") -> Iterator[str]:
    from sortcycle.data.reading.refusals import listing

    for table in contents.tables[:MOST_TABLES]:
        rows, when = table.dated_rows(), table.date_column
        dates = list(table.periods.values()) if when is None else [row.at(when) for row in rows]
        span = " to ".join(str(date).removesuffix(" 00:00:00") for date in dates[:1] + dates[1:][-1:])
        sheet = f" of the sheet '{table.sheet.name}'" if table.sheet.name else ""
        yield f"Table {table.number or 1}{sheet}, from {table.place}"
        yield from (_field("title", title[:WIDTH]) for title in table.titles[-1:])
        yield _field("dates", f"{span}, {'across the top' if when is None else f'under {table.label(when)!r}'}")
        yield _field("rows", f"{len(rows):,}")
        yield _field("columns", listing(table.label(i)[:WIDTH] for i in table.other_columns()))
    if (more := len(contents.tables) - MOST_TABLES) > 0:
        yield f"It has {more:,} more tables. Choose with sheet=NAME or table=NUMBER."
    if contents.unread:
        yield f"Sheets that are read only with sheet=NAME: {listing(contents.unread)}"


def _reading(series: str | None, frame: "pd.DataFrame") -> Iterator[str]:
    from sortcycle.data.sample import year_ranges

    record, complete = frame.attrs, frame.dropna()
    chosen = ", ".join(f"{name} {value}" for name, value in record["selection"].items())
    yield f"Read as {series or 'a series of any kind'}"
    yield _field("column", record["column"])
    rows_kept = f"{record['rows_kept']:,} of {record['rows_in_table']:,}"
    yield _field("rows", f"{rows_kept} ({chosen})" if chosen else rows_kept)
    yield _field("frequency", record["frequency"])
    yield _field("converted", record["transformation"])
    for name, rows in (("first year", complete[:1]), ("last year", complete[-1:])):
        yield from (_field(name, f"{year}: {', '.join(f'{v:.6g}' for v in row)}") for year, row in rows.iterrows())
    if len(missing := frame.index.difference(complete.index)):
        yield _field("incomplete", year_ranges(missing))
    yield from (_field("assumed", text) for text in record["assumptions"] or ["nothing"])


def _comparison(found: "Comparison | None") -> Iterator[str]:
    from sortcycle.config.countries import country_name
    from sortcycle.data.reference import FEWEST_CHANGES, WIDEST_GAP

    if found is None:
        need = f"a bundled series ({', '.join(WIDEST_GAP)}) that shares {FEWEST_CHANGES} yearly changes with it"
        yield _field("compared", f"with nothing, since that needs {need}")
        return
    own, bundled = found.growth
    yield _field(
        "compared", f"with the Penn World Table's {found.series} for {country_name(found.country)}, {found.years}"
    )
    yield _field("correlation", f"{found.correlation:.2f}, between their yearly changes")
    yield _field("growth", f"{own:.2%} a year, against {bundled:.2%}")
    yield _field("verdict", f"unlike_reference: {found.note().advice}" if found.unlike else "they are alike")


def _draw(comparisons: list["Comparison"], path: Path) -> None:
    from sortcycle.reporting.figures.reference import beside_the_bundled
    from sortcycle.reporting.figures.style import save, styled

    if not comparisons:
        raise DataError(f"{path} is not drawn, since no series was compared. Name the series after the file.")
    with styled():
        figure = beside_the_bundled(comparisons)
    try:
        save(figure, [path])
    except OSError as error:
        raise DataError(f"{path} cannot be written ({error.strerror}). Choose another place.") from None
    print(f"\nThe comparison is drawn in {path}.")


def _settings(file: Path, options: dict[str, Any], frames: dict[str | None, "pd.DataFrame"]) -> Iterator[str]:
    """The scenario must be of the file's country, since a run stops at a file of another."""
    from sortcycle.config.countries import UNITED_STATES, find_country
    from sortcycle.data.reading.refusals import as_yaml

    named = options.pop("country", None) or next(iter(frames.values())).attrs["country"]
    if not (country := find_country(named or "")) and named:
        options = {"country": named} | options
    yield "To use it, put this in config.yaml, at the top level or under a scenario:\n\ndata:"
    if country and country.code != UNITED_STATES:
        yield f"  country: {country.code}"
    yield "  series:"
    for series in frames:
        lines = (f"{name}: {as_yaml(value)}" for name, value in ({"file": file.as_posix()} | options).items())
        yield f"    {series}:\n" + indent("\n".join(lines), " " * 6)


def inspect(file: Path, words: Sequence[str], plot: Path | None = None) -> int:
    """Without a series, every series whose name is recognised is shown, or else the file's only column."""
    from sortcycle.config.countries import UNITED_STATES
    from sortcycle.config.file_options import FileOptions
    from sortcycle.config.messages import validate
    from sortcycle.config.variables import SERIES
    from sortcycle.data.reading import reader
    from sortcycle.data.reference import compare

    if plot and (plot.suffix not in (".pdf", ".png") or plot.exists()):
        raise ConfigError(f"--plot {plot}: name a .pdf or .png file that does not exist yet.")
    series, given = _request(words)
    reader.require_series(series)
    options = validate(FileOptions, given | ({"real": True} if given.get("real") in ("true", "True") else {}))
    try:
        contents = reader.find_tables(reader.open_sheets(file.expanduser(), options.encoding), options)
    except DataError as error:
        raise DataError(f"{file}: {error}") from None
    print(*_tables(contents), sep="\n")
    recognised: list[str | None] = []
    for name in SERIES if series is None and options.column is None else ():
        with suppress(DataError):
            if reader.select(contents, name, options).named:
                recognised.append(name)
    frames, comparisons = {}, []
    for wanted in recognised or [series]:
        try:
            frames[wanted] = reader.interpret(reader.select(contents, wanted, options), wanted)
            print("", *_reading(wanted, frames[wanted]), sep="\n")
            comparisons.append(compare(frames[wanted], wanted, frames[wanted].attrs["country"] or UNITED_STATES))
            print(*_comparison(comparisons[-1]), sep="\n")
        except DataError as error:
            print(f"\nNot read as {wanted or 'one series'}: {error}")
            print("To try a hint, add it to this command in single quotes.")
    if plot:
        _draw([found for found in comparisons if found], plot)
    if not series and not recognised:
        print(f"\nName a series after the file, to check it as that and get its settings: {', '.join(SERIES)}.")
    elif frames:
        print("", *_settings(file, options.model_dump(exclude_none=True), frames), sep="\n")
    return int(bool(series) and not frames)
