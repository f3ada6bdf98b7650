"""Fingerprints of the code and the software that produce results."""

import ast
import platform
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path

from sortcycle.files import digest, file_checksum
from sortcycle.locations import PACKAGE

PACKAGES = (
    *("sortcycle", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "matplotlib"),
    *("pydantic", "jinja2", "fredapi", "pooch", "openpyxl", "xlrd"),
)


def _name(path: Path) -> str:
    return path.relative_to(PACKAGE).as_posix()


def code_checksums() -> dict[str, str]:
    """Of every module and template of the library, by its path within the package."""
    files = sorted(path for ending in ("py", "j2") for path in PACKAGE.rglob(f"*.{ending}"))
    return {_name(path): file_checksum(path)[:16] for path in files if not _name(path).startswith("_workflow/")}


def _statements(node: ast.AST, for_type_checkers: bool) -> Iterator[ast.AST]:
    for part in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, part, ()):
            if for_type_checkers or getattr(getattr(child, "test", None), "id", "") != "TYPE_CHECKING":
                yield child
                yield from _statements(child, for_type_checkers)


@cache
def _module_file(root: Path, *parts: str) -> Path | None:
    base = root.joinpath(*parts)
    return next((path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None)


@cache
def _used_by(path: Path) -> set[Path]:
    """The library's modules that a module imports, in any form, and the templates that it names."""
    if path.suffix != ".py":
        return set(path.parent.glob("*.j2"))
    text = path.read_text(encoding="utf-8")
    used: set[Path | None] = {path.parent / "templates" / name for name in re.findall(r'"([\w.]+\.j2)"', text)}
    lazily = path == PACKAGE / "__init__.py"  # whose imports for type checkers say what it loads on request
    for node in _statements(ast.parse(text), lazily):
        if isinstance(node, ast.Import):
            used |= {_module_file(PACKAGE.parent, *alias.name.split(".")) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = list(path.relative_to(PACKAGE.parent).parts[: -node.level]) if node.level else []
            base += node.module.split(".") if node.module else []
            used |= {
                _module_file(PACKAGE.parent, *base, alias.name) or _module_file(PACKAGE.parent, *base)
                for alias in node.names
            }
    return {file for file in used if file and file.is_relative_to(PACKAGE)}


@cache
def _closure(start: Path) -> set[str]:
    found, waiting = set[Path](), [start]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _used_by(path)
    folders = {folder for path in found for folder in path.parents}
    packages = {folder / "__init__.py" for folder in folders if folder.is_relative_to(PACKAGE)}
    return {_name(path) for path in found | packages if path.is_file()}


def code_behind(modules: Iterable[str]) -> list[str]:
    """The files of these modules of the library, and of all that they import, however indirectly."""
    files = (_module_file(PACKAGE, *name.split(".")) for name in modules)
    return sorted(set[str]().union(*map(_closure, filter(None, files))))


def joint_checksum(checksums: Mapping[str, str]) -> str:
    return digest(sorted(checksums.items()), length=16)


@cache
def software_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}
