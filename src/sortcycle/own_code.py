"""A user's Python file, with the modules beside it that it imports.

They are found by reading and not by running, and are then run from that text under a package name of their own. So an
edit is never missed, two versions can live side by side, no library is displaced, and no bytecode is left behind.
"""

import ast
import builtins
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from sortcycle.files import digest, file_checksum

PREFIX = "sortcycle_own_"
INSTALLED = {"site-packages", "dist-packages"}

Sources = Mapping[str, bytes]  # the text of each file, by its path from the first one's folder


def _is_library(name: str) -> bool:
    folders = [entry for entry in sys.path if Path(entry).name in INSTALLED]
    return name in (*sys.stdlib_module_names, "sortcycle") or PathFinder.find_spec(name, folders) is not None


def _imported(source: bytes, package: Sequence[str]) -> Iterator[list[str]]:
    """The parts of each dotted name that may be a module. A file that cannot be parsed says so when it is run."""
    with suppress(SyntaxError, ValueError, RecursionError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                start = package[: len(package) + 1 - node.level] if node.level else []
                module = node.module.split(".") if node.module else []
                yield from ([*start, *module, alias.name] for alias in node.names)


def read_sources(file: str) -> Sources:
    """The file comes first."""
    path = Path(file).expanduser()
    sources, waiting = {path.name: path.read_bytes()}, [path.name]
    while waiting:
        for parts in _imported(sources[name := waiting.pop()], name.split("/")[:-1]):
            stems = ("/".join(parts[:length]) for length in range(1, len(parts) + 1))
            for found in (stem + ending for stem in stems for ending in (".py", "/__init__.py")):
                if found not in sources and (path.parent / found).is_file() and not _is_library(parts[0]):
                    sources[found] = (path.parent / found).read_bytes()
                    waiting.append(found)
    return sources


def beside(file: str, name: str) -> str:
    """One of a file's sources, spelled as the settings spell that file."""
    return file.removesuffix(Path(file).name) + name


def checksums(file: str, sources: Sources) -> dict[str, str]:
    return {beside(file, name): sha256(text).hexdigest()[:16] for name, text in sources.items()}


def checksum_now(file: str) -> str | None:
    with suppress(OSError):
        return file_checksum(Path(file).expanduser())[:16]
    return None


class _Package:
    """A finder and loader, in the sense of importlib, for one version of a file's sources."""

    def __init__(self, name: str, file: str, sources: Sources) -> None:
        self.name, self.file, self.sources = name, file, sources
        self.files: dict[str, str | None] = {name: None}  # by module; a folder needs no __init__.py
        for source in sorted(sources, key=lambda each: each.endswith("/__init__.py")):
            parts = source.removesuffix(".py").removesuffix("/__init__").replace(".", "-").split("/")
            for length in range(1, len(parts)):
                self.files.setdefault(".".join([name, *parts[:length]]), None)
            self.files[".".join([name, *parts])] = source
        self.main = next(module for module, source in self.files.items() if source == Path(file).name)

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self.files:
            return None
        is_package = (source := self.files[name]) is None or source.endswith("/__init__.py")
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if source := self.files[module.__name__]:
            module.__file__ = beside(self.file, source)
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
            exec(compile(self.sources[source], module.__file__, "exec"), vars(module))

    def _import(self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        top = name.partition(".")[0]
        if level or f"{self.name}.{top}" not in self.files or _is_library(top):
            return __import__(name, globals, locals, fromlist, level)
        module = __import__(f"{self.name}.{name}", fromlist=fromlist)
        return module if fromlist else sys.modules[f"{self.name}.{top}"]


_packages: dict[str, _Package] = {}


def run_sources(file: str, sources: Sources) -> ModuleType:
    """The file as a module. Each version is run once."""
    if (name := PREFIX + digest(checksums(file, sources), 16)) not in _packages:
        _packages[name] = _Package(name, file, sources)
        sys.meta_path.insert(0, _packages[name])
    return import_module(_packages[name].main)
