"""summary.txt: the few lines that end a run, and then each scenario's detail."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import fill

import pandas as pd

from sortcycle.notes import FAILED_FIT, NOT_CONVERGED, ON_A_BOUND, TAGS, Note, each_once
from sortcycle.reporting.catalogue import DETAIL_HEADING
from sortcycle.reporting.labels import Figures, number
from sortcycle.reporting.reliability import caveats_of, estimates_of, failure, only_noise
from sortcycle.reporting.tables.estimates import level_of, overview
from sortcycle.reporting.tables.typeset import WIDTH, as_text
from sortcycle.reporting.titles import country_of
from sortcycle.reporting.wording import first_sentence, listed
from sortcycle.steps.scenario import Scenario

MOST_LINES = 26  # beyond which warnings lose their advice, though none is left out
NUMBER = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?)(?![\w-]|\.\d)")
WHERE_TO_LOOK = (
    "Open results/report.html for Figures 1 to 4, Tables 1 and 2 and our findings. Detail: results/summary.txt."
)

Scenarios = Sequence[Scenario]


def _wrapped(text: str) -> list[str]:
    return fill(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False).splitlines()


def _entry(r: Scenario, row: pd.Series) -> Figures:
    if row["status"] != "identified":
        return Figures(f"{number(row['estimate'])} ({row['status'].replace(TAGS[ON_A_BOUND], 'bound')})")
    if only_noise(r) or pd.isna(row["lower"]):
        return Figures(number(row["estimate"]))
    # As many decimals as show the interval's width to about two digits
    places = next((n for n in range(2, 5) if row["upper"] - row["lower"] >= 10 ** (1.3 - n)), 4)
    places = 4 if 1e-5 < abs(row["lower"]) < 10**-places else places  # or it would read as zero
    return Figures("{:z.{n}f} [{:z.{n}f}, {:z.{n}f}]".format(*row[["estimate", "lower", "upper"]], n=places))


def _side_by_side(estimated: Scenarios) -> Iterator[str]:
    """A column for each scenario, in as many blocks as the terminal's width needs."""
    waiting = [
        pd.Series({name: _entry(r, row) for name, row in estimates_of(r).iterrows()}, name=r.name, dtype=object)
        for r in estimated
    ]
    while waiting:
        for count in range(len(waiting), 0, -1):
            frame = pd.concat(waiting[:count], axis=1).map(lambda text: Figures("") if pd.isna(text) else text)
            lines = as_text(frame.rename_axis("").reset_index()).splitlines()
            if max(map(len, lines)) <= WIDTH + 10:
                break
        yield from lines
        waiting = waiting[count:]


def _estimates(run: Scenarios) -> list[str]:
    if len(run) == 1:
        return repr(replace(overview(run[0]), caveats=(), footnote="", details="")).splitlines()
    estimated = [r for r in run if r.settings.estimation.free]
    levels = listed(dict.fromkeys(map(level_of, estimated)))
    countries = listed(dict.fromkeys(map(country_of, estimated)))
    others = [r.name for r in run if r not in estimated]
    heading = f"Estimates ({countries}), with {levels} intervals. " if estimated else ""
    quoted = [r.name for r in run if only_noise(r)]
    heading += f"There are none where every target is quoted ({', '.join(quoted)}). " if quoted else ""
    heading += f"Not estimated: {', '.join(others)}." if others else ""
    return [*_wrapped(heading), *_side_by_side(estimated)]


def _said(r: Scenario) -> list[tuple[str, Note]]:
    """Its warnings, and any other caveat of its estimates, each behind its heading. What voids them comes first."""
    warnings = r.notes(level="warning")
    caveats = caveats_of(r, "fit", "standard_errors", "posterior_summary")
    grave = (caveat for caveat in caveats if caveat.code in (FAILED_FIT, NOT_CONVERGED))
    milder = (caveat._replace(advice="") for caveat in caveats if str(caveat) not in map(str, warnings))
    return [
        *(("WARNING", note) for note in each_once([*grave, *warnings])),
        *(("CAVEAT", note) for note in each_once(milder)),
    ]


def _merged(texts: Sequence[str]) -> str:
    """Texts that differ in their numbers alone, as one that gives the range of each."""
    pieces = (
        sorted(set(alike), key=float if i % 2 else str)
        for i, alike in enumerate(zip(*map(NUMBER.split, texts), strict=True))
    )
    return "".join(piece[0] if len(piece) == 1 else f"{piece[0]} to {piece[-1]}" for piece in pieces)


def _each_once(run: Scenarios) -> list[tuple[str, str, bool]]:
    """(A lead that names its scenarios, its text, whether it voids their estimates) for each distinct warning."""
    found: dict[tuple[str, str, str], dict[Scenario, Note]] = {}
    for r in run:
        for kind, note in _said(r):
            key = kind, NUMBER.sub("\0", str(note)), ""
            if r in found.get(key, {}):  # two of one scenario's own
                key = kind, str(note), r.name
            found.setdefault(key, {})[r] = note
    return [
        (
            f"{kind} ({', '.join(r.name for r in notes)}):" if len(run) > 1 else f"{kind}:",
            _merged(list(map(str, notes.values()))),
            any(note == failure(r) for r, note in notes.items()),
        )
        for (kind, *_), notes in sorted(found.items(), key=lambda item: item[0][0] != "WARNING")
    ]


def _revision(r: Scenario) -> str:
    """What changed since the last results, if there were any."""
    if "revision" not in r.files or not (path := r.files["revision"][0]).with_name("revision.parquet").exists():
        return ""
    return f"Revision: {path.read_text(encoding='utf-8').splitlines()[0]} See {path.parent}/"


def _ending(run: Scenarios, of_the_run: Sequence[str]) -> Iterator[str]:
    revised = [r for r in run if _revision(r)]
    if len(revised) == 1:
        yield from _wrapped(_revision(revised[0]))
    elif revised:
        yield from _wrapped(f"Revision: {', '.join(r.name for r in revised)} changed. See results/SCENARIO/revision/")
    yield from of_the_run
    yield WHERE_TO_LOOK


def _opening(run: Scenarios, of_the_run: Sequence[str]) -> list[str]:
    said, table, ending = _each_once(run), _estimates(run), list(_ending(run, of_the_run))
    first = [line for lead, text, grave in said if grave for line in _wrapped(f"{lead} {text}")]
    rest = [(lead, text) for lead, text, grave in said if not grave]
    for whole in range(len(rest), -1, -1):
        texts = (f"{lead} {text if i < whole else first_sentence(text)}" for i, (lead, text) in enumerate(rest))
        blocks = [first, table, [line for text in texts for line in _wrapped(text)], ending]
        lines = [line for block in blocks if block for line in ("", *block)][1:]
        if len(lines) <= MOST_LINES:
            break
    return lines


def _detail(r: Scenario) -> str:
    warnings = tuple(note for kind, note in _said(r) if kind == "WARNING")
    table = overview(r)
    stated = set(map(str, table.caveats))
    tables = ("starts", "targets", "standard_errors", "j_test", "bootstrap", "intervals", "posterior_summary")
    notes = [str(note) for note in r.notes(*tables, level="note") if str(note) not in stated]
    return repr(replace(table, warned=warnings, details=" ".join([*notes, _revision(r)]).strip()))


def run_summary(run: Scenarios, of_the_run: Sequence[str]) -> str:
    """The workflow prints what precedes DETAIL_HEADING."""
    details = f"\n\n{'-' * WIDTH}\n".join(map(_detail, run))
    return "\n".join([*_opening(run, of_the_run), "", DETAIL_HEADING, "", details, ""])
