"""Fingerprints of the code and the software that produce results."""

import ast
import platform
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


def _running_nodes(node: ast.AST) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        if not (isinstance(child, ast.If) and "TYPE_CHECKING" in ast.unparse(child.test)):
            yield child
            yield from _running_nodes(child)


def _module_file(parts: Iterable[str]) -> Path | None:
    base = PACKAGE.parent.joinpath(*parts)
    return next((path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None)


@cache
def _used_by(path: Path) -> set[Path]:
    """The library's modules that a module imports, in any form, and the templates that it names."""
    if path.suffix != ".py":
        return set(path.parent.glob("*.j2"))
    tree, used = ast.parse(path.read_bytes()), set[Path | None]()
    lazily = path == PACKAGE / "__init__.py"  # whose imports for type checkers say what it loads on request
    for node in ast.walk(tree) if lazily else _running_nodes(tree):
        if isinstance(node, ast.Import):
            used |= {_module_file(alias.name.split(".")) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = list(path.relative_to(PACKAGE.parent).parts[: -node.level]) if node.level else []
            base += node.module.split(".") if node.module else []
            used |= {_module_file([*base, alias.name]) or _module_file(base) for alias in node.names}
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value.endswith(".j2"):
            used |= set(path.parent.glob(f"templates/{node.value}"))
    return {file for file in used if file and file.is_relative_to(PACKAGE)}


def code_behind(modules: Iterable[str]) -> list[str]:
    """The files of these modules of the library, and of all that they import, however indirectly."""
    found: set[Path] = set()
    waiting = [path for name in modules if (path := _module_file(["sortcycle", *name.split(".")]))]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _used_by(path)
    packages = {folder / "__init__.py" for path in found for folder in path.parents if folder.is_relative_to(PACKAGE)}
    return sorted(_name(path) for path in found | packages if path.is_file())


def joint_checksum(checksums: Mapping[str, str]) -> str:
    return digest(sorted(checksums.items()), length=16)


@cache
def software_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}
