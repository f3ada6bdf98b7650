"""Fingerprints of the code and the software that produce results."""

import platform
import re
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import version
from os.path import realpath
from pathlib import Path

from sortcycle.files import digest, file_checksum
from sortcycle.locations import ENVIRONMENT, PACKAGE, ROOT, SCRIPTS

PACKAGES = (
    *("sortcycle", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "matplotlib"),
    *("pydantic", "jinja2", "fredapi", "pooch", "openpyxl", "xlrd"),
)
# The libraries whose version can change a number or an exhibit, by the names under which they are imported.
LIBRARIES = {name: name for name in ("numpy", "scipy", "pandas", "pyarrow", "openpyxl", "xlrd", "jinja2")} | {
    "matplotlib": "matplotlib",
    "fontTools": "fonttools",
    "PIL": "pillow",
    "pypdfium2": "pypdfium2",
}
LISTS = ("data/catalogue.yaml", "data/countries.csv")  # every job reads these as it reads its code


def _name(file: str) -> str | None:
    """Within the package or the workflow, and so the same wherever they are installed. Every job asks this often."""
    if file.startswith(f"{SCRIPTS}/"):
        return file.removeprefix(f"{ROOT}/")
    name = file.removeprefix(f"{PACKAGE}/")
    return None if name == file or name.startswith("_workflow/") else name


def _checksums(paths: Iterable[str]) -> dict[str, str]:
    files = {name: path for path in paths if (name := _name(path))} | {name: f"{ROOT}/{name}" for name in LISTS}
    return {name: file_checksum(files[name])[:16] for name in sorted(files)}


def own_checksums(files: Iterable[str]) -> dict[str, str]:
    """Of the user's Python files, given as the settings name them."""
    paths = {file: Path(file).expanduser() for file in files}
    return {f"your {file}": file_checksum(path)[:16] for file, path in paths.items() if path.is_file()}


def code_checksums() -> dict[str, str]:
    """Of every module, template and script."""
    return _checksums(map(str, [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.j2"), *SCRIPTS.glob("*.py")]))


def loaded_code() -> dict[str, str]:
    """The checksums of what this process has imported, be it ours or the user's."""
    modules = {name: getattr(module, "__dict__", {}) for name, module in sys.modules.copy().items()}
    files = {name: module["__file__"] for name, module in modules.items() if module.get("__file__")}
    ours = [realpath(file) for name, file in files.items() if re.match(r"sortcycle(\.|$|_job)|__main__", name)]
    templates = list(map(str, PACKAGE.rglob("*.j2"))) if "jinja2" in files else []
    own = (file for name, file in files.items() if name.startswith("sortcycle_own_"))
    return _checksums([*ours, *templates]) | own_checksums(own)


def joint_checksum(checksums: Mapping[str, str]) -> str:
    return digest(sorted(checksums.items()), length=16)


@cache
def installed(package: str) -> str:
    return version(package)


def loaded_libraries() -> dict[str, str]:
    """The versions of those that this process has imported."""
    return {package: installed(package) for module, package in LIBRARIES.items() if module in sys.modules}


@cache
def pinned_for_conda() -> dict[str, str]:
    return dict(re.findall(r"- ([\w-]+)==(\S+)", ENVIRONMENT.read_text(encoding="utf-8")))


def software_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: installed(name) for name in PACKAGES}
