"""Keep what a run would overwrite or leave out of date. Only files with the names of a rule's outputs are touched."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from sortcycle.errors import ConfigError
from sortcycle.reporting.catalogue import REVISION_FILES
from sortcycle.reporting.exhibits import FIGURES, RUN_TABLES, TABLES
from sortcycle.steps.plan import RESULT_TABLES
from sortcycle.workflow.aside import RESULTS, put_aside
from sortcycle.workflow.layout import identify, typeset
from sortcycle.workflow.receipts import Receipts, fingerprint


def _exhibits(tables: Iterable[str], figures: Iterable[str]) -> list[str]:
    return typeset("tables", *tables) + [f"figures/{name}.{kind}" for name in figures for kind in ("pdf", "png")]


_DOCUMENTS = ("report.html", "appendix.html", "README.md", "summary.txt", "replication.parquet", "evidence.parquet")
SPANNING = [RESULTS / file for file in (*_DOCUMENTS, *_exhibits(RUN_TABLES, ["evidence"]))]


def _exports(receipts: Receipts, scenarios: list[str]) -> Iterator[Path]:
    tables = [*RESULT_TABLES, "panel", *(f"tables/{name}" for name in TABLES)]
    stems = ["codebook", "replication", "evidence", "sweep/sweep", *(f"{s}/{t}" for s in scenarios for t in tables)]
    yield from (RESULTS / "export" / f"{stem}.{kind}" for stem in stems for kind in ("csv", "dta", "xlsx"))
    yield from (RESULTS / "export" / name / "economy.mod" for name in scenarios)
    exports = (each for each in receipts.all if each.rule in ("export_tables", "export_dynare"))
    yield from (Path(path) for each in exports for path in each.outputs)


def _ours(receipts: Receipts) -> Iterator[Path]:
    """The names that rules give their files, since an earlier release left no receipts that could list them.

    A scenario or sweep that the configuration does not define, or cannot run, is left alone.
    """
    config, names = receipts.run.config, list[str]()
    for name in config.names:
        with suppress(ConfigError):
            config.scenario(name)
            names.append(name)
    own = [f"{table}.parquet" for table in (*RESULT_TABLES, "panel")] + ["config.yaml", "report.html"]
    own += _exhibits(TABLES, FIGURES)
    own += [f"revision/{file}" for file in REVISION_FILES]
    for folder in (RESULTS / name for name in names if (RESULTS / name).is_dir()):
        yield from (folder / file for file in own)
        shards = (path for path in folder.glob("shards/*.parquet") if identify(path.as_posix()))
        yield from (path for path in shards if "-of-" in path.name or path.stem in ("points", "outcomes"))
    for folder in (RESULTS / "comparisons").glob("*.vs.*"):
        if set(folder.name.split(".vs.", 1)) <= set(names):
            yield from (folder / file for file in REVISION_FILES)
    if config.sweep.grid:
        files = ("summary.txt", "sweep.parquet", "sweep.pdf", "sweep.png", *typeset(".", "sweep"))
        yield from (RESULTS / "sweep" / file for file in files)
    if (RESULTS / "export").is_dir():
        yield from _exports(receipts, names)
    ever_built = (RESULTS / "replication.parquet").exists()  # if not, a README.md there is somebody else's
    for path in SPANNING:
        if ever_built or path.as_posix() in receipts.maker:
            yield path


def keep_unproven(receipts: Receipts, earlier: Mapping[str, str | None], spanning: bool) -> str:
    """Copy each file that a job might overwrite, unless a receipt shows that we made it as it is. Says what was done.

    `earlier` has the fingerprints of release 1.1. `spanning` says whether a job that spans the scenarios is to run.
    """
    made = {pair for each in (earlier, *(receipt.outputs for receipt in receipts.all)) for pair in each.items()}
    working = (*RESULTS.glob("series/*.parquet"), *RESULTS.glob("sweep/points/*.parquet"))
    named = {*_ours(receipts), *working, *(SPANNING if spanning else ())}
    found = sorted(path for path in named if path.is_file() and (str(path), fingerprint(str(path))) not in made)
    if not found:
        return ""
    return (
        f"{len(found)} file(s) had been changed since they were made, or were not made by a finished job, such as "
        f"{found[0]}. Copies are in {put_aside(found, keep=True)}\n"
    )


def outdated(receipts: Receipts) -> list[Path]:
    names = set(receipts.run.config.names)
    kept = (each for each in receipts.all if receipts.is_current(each) or not set(each.settings) <= names)
    return sorted(
        {path for path in _ours(receipts) if path.is_file()} - {Path(p) for each in kept for p in each.outputs}
    )


def set_aside(receipts: Receipts) -> str:
    """After a run that succeeded. Says what was done."""
    if not (stale := outdated(receipts)):
        return ""
    folder = put_aside(stale)
    places = ", ".join(sorted({path.parts[1] for path in stale}))
    return (
        f"\n{len(stale)} file(s) no longer followed from the settings, data and code ({places}).\nThey are in "
        f"{folder}\n"
    )
