"""Fingerprints of the code and the software that produce results."""

import hashlib
import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from sortcycle.locations import PACKAGE

PACKAGES = (
    *("sortcycle", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "statsmodels"),
    *("matplotlib", "pydantic", "jinja2", "fredapi", "openpyxl", "xlrd"),
)
IMPORT = re.compile(r"^\s*from sortcycle\b([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
TEMPLATE = re.compile(r"\"([\w.]+\.j2)\"")


@cache
def _scan(path: Path) -> tuple[str, list[Path]]:
    """A file's checksum, and the library modules and templates that it uses directly."""
    text = path.read_text(encoding="utf-8")
    used = [PACKAGE / "reporting" / "documents" / "templates" / name for name in TEMPLATE.findall(text)]
    for module, names in IMPORT.findall(text):
        base = PACKAGE.joinpath(*module.split("."))
        used += [base / f"{name}.py" for name in re.findall(r"\w+", names)] + [base.with_suffix(".py")]
    return hashlib.sha256(text.encode()).hexdigest(), [file for file in used if file.is_file()]


@cache
def code_checksum(*scripts: Path) -> str:
    """Changes when the scripts do, or any library module that they import, however indirectly."""
    found, waiting = {}, list(scripts)
    while waiting:
        if (path := waiting.pop()) not in found:
            found[path], used = _scan(path)
            waiting += used
    return hashlib.sha256("".join(sorted(found.values())).encode()).hexdigest()[:16]


def library_checksum() -> str:
    return code_checksum(*PACKAGE.glob("*.py"), *PACKAGE.glob("[!_]*/*.py"))


def software_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}
