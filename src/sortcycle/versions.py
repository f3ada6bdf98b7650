"""Fingerprints of the code and the software that produce results."""

import platform
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import version

from sortcycle.files import digest, file_checksum
from sortcycle.locations import PACKAGE, ROOT, SCRIPTS

PACKAGES = (
    *("sortcycle", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "matplotlib"),
    *("pydantic", "jinja2", "fredapi", "pooch", "openpyxl", "xlrd"),
)
LISTS = ("data/catalogue.yaml", "data/countries.csv")  # every job reads these as it reads its code


def _name(file: str) -> str | None:
    """Within the package or the workflow, and so the same wherever they are installed."""
    if file.startswith(f"{SCRIPTS}/"):
        return file.removeprefix(f"{ROOT}/")
    name = file.removeprefix(f"{PACKAGE}/")
    return None if name == file or name.startswith("_workflow/") else name


def checksums_of(paths: Iterable[str]) -> dict[str, str]:
    """Of those that are ours, by name."""
    files = {name: path for path in paths if (name := _name(path))} | {name: f"{ROOT}/{name}" for name in LISTS}
    return {name: file_checksum(files[name])[:16] for name in sorted(files)}


def code_checksums() -> dict[str, str]:
    """Of every module, template and script."""
    return checksums_of(map(str, [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.j2"), *SCRIPTS.glob("*.py")]))


def joint_checksum(code: Mapping[str, str]) -> str:
    return digest(sorted(code.items()), length=16)


@cache
def installed(package: str) -> str:
    return version(package)


def software_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: installed(name) for name in PACKAGES}
