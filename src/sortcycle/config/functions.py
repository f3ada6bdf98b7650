"""Functions of the user's own: given in Python, or named in the settings as `file.py:name`.

A file is not run until one of its functions is needed, so settings can be read and checked without it.
"""

import pickle
import re
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from sortcycle.errors import FunctionError, suggest
from sortcycle.own_code import Sources, checksums, read_sources, run_sources

IN_A_FILE = re.compile(r"(.+\.py):([^\W\d]\w*)")
IN_PYTHON = re.compile(r"<Python function .*>")  # all that a file of settings can keep of one
RELATIVE_PATHS = "Relative paths start from the working directory, which for a run is the one that holds results/."
OF_A_STATISTIC = "A statistic takes a NumPy array of years for each variable under `of`, and returns one number."
PYTHON = f"{sys.implementation.name} {sys.version_info.major}.{sys.version_info.minor}"


def _described(error: BaseException, file: str | None) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"{type(error).__name__}{f' at line {lines[-1]}' if lines else ''}: {str(error).rstrip('.')}"


def _copied(function: Callable[..., Any]) -> tuple[Callable[..., Any], bytes]:
    """(a copy, its pickle). Frames are computed late, by when a loop may have changed a variable that it uses."""
    import cloudpickle

    try:
        return pickle.loads(pickled := cloudpickle.dumps(function)), pickled
    except Exception:  # it holds something like an open file, and can still be called
        return function, b""


class OwnFunction:
    """Methods take `key`, the setting that holds the function, for their messages."""

    calls = 0  # in this process
    _python = PYTHON  # the one that pickled it

    def __init__(self, given: str | Callable[..., Any]) -> None:
        self._function: Callable[..., Any] | None
        self._function, self._pickled = (None, b"") if isinstance(given, str) else _copied(given)
        self._python = PYTHON
        name = getattr(given, "__name__", type(given).__name__).strip("<>")
        self.text = given if isinstance(given, str) else f"<Python function {name}>"
        found = IN_A_FILE.fullmatch(self.text)
        self.file: str | None = found[1] if found else None
        self.name: str = found[2] if found else name

    def __repr__(self) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OwnFunction) or (self.text, self._pickled) != (other.text, other._pickled):
            return False
        return bool(self.file or self._pickled) or self._function is other._function

    def __hash__(self) -> int:
        return hash(self.text)

    def absence(self) -> str:
        """Why the function cannot be had, if that shows without running anything."""
        if self.file is None and self._function is None and not self._pickled:
            return (
                f"{self.text} was given in Python, and saved settings keep only its name. Give it to a new Model, "
                "with the result's `parameters` if you have one, or put it in a file and name it as file.py:name."
            )
        if self._python != PYTHON and b"cloudpickle" in self._pickled:  # it holds bytecode, and not just a name
            return (
                f"{self.text} was pickled under {self._python}, and cannot run under {PYTHON}. Open the pickle under "
                "that version, or build the Model again. A function named as file.py:name runs under any version."
            )
        if self.file and "_sources" not in vars(self) and not (path := Path(self.file).expanduser()).is_file():
            return f"there is no file at {path.absolute()}. {RELATIVE_PATHS}"
        return ""

    @cached_property
    def _sources(self) -> Sources:
        """Read once, so that all of one result comes from one version of the files."""
        return read_sources(str(self.file))

    def checksums(self) -> dict[str, str]:
        """Of its file and the modules beside it that it imports; none if there is no such file. Nothing is run."""
        with suppress(OSError):
            return checksums(self.file, self._sources) if self.file else {}
        return {}

    def loaded(self, key: str) -> Callable[..., Any]:
        if self._function is not None:
            return self._function
        if cause := self.absence():
            raise FunctionError(f"{key}: {cause}")
        try:
            if self.file:
                found = vars(run_sources(self.file, self._sources))
            else:
                found = {self.name: pickle.loads(self._pickled)}
        except (Exception, SystemExit) as error:
            remedy = "Mend the file." if self.file else "Build the Model again, with the function."
            raise FunctionError(
                f"{key}: loading {self.text} raised {_described(error, self.file)}. {remedy}"
            ) from error
        if not callable(function := found.get(self.name)):
            names = [name for name, value in found.items() if callable(value)]
            remedy = suggest(self.name, names) if names else "Define it there."
            raise FunctionError(f"{key}: {self.file} has no function {self.name}. {remedy}")
        self._function = function
        return function

    def numbers(self, key: str, arguments: list[Any], shape: tuple[int, ...], contract: str) -> Any:
        """What the function returns, as an array of this shape. `contract` says what it should take and give."""
        function = self.loaded(key)
        self.calls += 1
        try:
            with np.errstate(all="ignore"):
                returned = function(*arguments)
        except (Exception, SystemExit) as error:
            file = getattr(getattr(function, "__code__", None), "co_filename", None)
            raise FunctionError(f"{key}: {self.text} raised {_described(error, file)}. {contract}") from error
        try:
            value = np.asarray(returned)
        except ValueError:  # rows of different lengths
            value = np.asarray(None)
        if value.dtype.kind not in "biuf":
            what = "None" if returned is None else f"a {type(returned).__name__} that does not hold real numbers"
            raise FunctionError(f"{key}: {self.text} returned {what}. {contract}")
        if value.shape != shape:
            got, due = (f"an array of shape {one}" if one else "one number" for one in (value.shape, shape))
            raise FunctionError(f"{key}: {self.text} returned {got}, where {due} is needed. {contract}")
        return value.astype(float)

    def statistic(self, key: str, *series: Any) -> float:
        return float(self.numbers(key, [one.copy() for one in series], (), OF_A_STATISTIC))

    def __getstate__(self) -> dict[str, Any]:
        """A file goes as its text and any other function by value, to be restored only if it is called again."""
        if self.file is None and self._function is not None and not self._pickled:
            raise FunctionError(
                f"{self.text} cannot be pickled, since it uses something like an open file or a lock. Keep the result "
                "with its `save`, or put the function in a file and name it as file.py:name."
            )
        return vars(self) | {"_function": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_source" in state:  # as release 1.2 kept a file's text
            state["_sources"] = {Path(state["file"]).name: state.pop("_source")}
        vars(self).update(state)


def own_function(given: Any) -> OwnFunction:
    if isinstance(given, OwnFunction):
        return given
    if callable(given) or (isinstance(given, str) and (IN_A_FILE.fullmatch(given) or IN_PYTHON.fullmatch(given))):
        return OwnFunction(given)
    raise ValueError("it must name a function as file.py:name, or in Python be the function itself")


AS_TEXT = PlainSerializer(str, when_used="json")
Function = Annotated[OwnFunction, PlainValidator(own_function, str), AS_TEXT]
