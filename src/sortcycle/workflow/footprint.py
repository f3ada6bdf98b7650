"""The code and the libraries that a job has used, for its receipt."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from os.path import realpath
from pathlib import Path

from sortcycle.locations import ENVIRONMENT, PACKAGE
from sortcycle.own_code import INSTALLED, PREFIX, checksums, read_sources
from sortcycle.versions import checksums_of, installed
from sortcycle.workflow.layout import local

# The libraries whose version can change a number or an exhibit, by the names under which they are imported.
LIBRARIES = {name: name for name in ("numpy", "scipy", "pandas", "pyarrow", "openpyxl", "xlrd", "jinja2")} | {
    "matplotlib": "matplotlib",
    "fontTools": "fonttools",
    "PIL": "pillow",
    "pypdfium2": "pypdfium2",
}
OURS = re.compile(r"sortcycle(\.|$|_job)|__main__")  # the names of modules
YOURS = "your "  # starts the name of a file of the user's
_AT_THE_START = frozenset(sys.modules)


def own_checksums(files: Iterable[str]) -> dict[str, str]:
    """Of the user's Python files, given as the settings name them, and of the modules beside them that they import."""
    found: dict[str, str] = {}
    for file in set(files):
        with suppress(OSError):
            found |= checksums(file, read_sources(file))
    return {YOURS + file: found[file] for file in sorted(found)}


def own_files(code: Iterable[str]) -> list[str]:
    """The user's, among the names of some checksums."""
    return [name.removeprefix(YOURS) for name in code if name.startswith(YOURS)]


def _loaded_own_files(files: dict[str, str]) -> Iterator[str]:
    """They include any module that the user's code fetched from another folder, and that no library brought."""
    standard = Path(re.__file__).parents[1]
    is_running_own = any(name.startswith(PREFIX) for name in files)
    for name, file in files.items():
        if name.startswith(PREFIX):
            yield file
        elif is_running_own and name not in _AT_THE_START and file.endswith(".py") and not OURS.match(name):
            path = Path(file).absolute()
            if INSTALLED.isdisjoint(path.parts) and not path.is_relative_to(standard):
                yield local(path)


def loaded_code() -> dict[str, str]:
    """The checksums of what this process has imported, be it ours or the user's."""
    modules = {name: getattr(module, "__dict__", {}) for name, module in sys.modules.copy().items()}
    files = {name: module["__file__"] for name, module in modules.items() if module.get("__file__")}
    ours = [realpath(file) for name, file in files.items() if OURS.match(name)]
    templates = list(map(str, PACKAGE.rglob("*.j2"))) if "jinja2" in files else []
    return checksums_of([*ours, *templates]) | own_checksums(_loaded_own_files(files))


def loaded_libraries() -> dict[str, str]:
    """The versions of those that this process has imported."""
    return {package: installed(package) for module, package in LIBRARIES.items() if module in sys.modules}


@cache
def pinned_for_conda() -> dict[str, str]:
    return dict(re.findall(r"- ([\w-]+)==(\S+)", ENVIRONMENT.read_text(encoding="utf-8")))
