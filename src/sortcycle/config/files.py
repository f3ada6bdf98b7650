"""Check a configuration file as text, since Snakemake's reader names no line and drops repeated keys."""

from pathlib import Path
from typing import Any

import yaml

from sortcycle.errors import ConfigError

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # every call of Snakemake reads these files


def _refuse_repeats(node: yaml.Node, path: Path) -> None:
    if not isinstance(node, yaml.MappingNode):
        return
    lines: dict[str, int] = {}
    for key, value in node.value:
        if (name := str(key.value)) in lines:
            raise ConfigError(
                f"{path}: `{name}` is set at line {lines[name]} and again at line {key.start_mark.line + 1}. "
                "Merge the two."
            )
        lines[name] = key.start_mark.line + 1
        _refuse_repeats(value, path)


def check_file(path: Path) -> None:
    try:
        text = path.read_text(encoding="utf-8")
        root = yaml.compose(text.replace("\t", " ") if path.suffix == ".json" else text, LOADER)
    except OSError as error:
        raise ConfigError(f"{path} cannot be opened ({error.strerror}). Check the path.") from None
    except UnicodeError:
        raise ConfigError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", "a control character")
        raise ConfigError(
            f"{path} is not valid YAML{f' at line {mark.line + 1}' if mark else ''}: {problem}. "
            "Indent with spaces, and write `key: value`."
        ) from None
    if not isinstance(root, yaml.MappingNode):
        raise ConfigError(f"{path} holds no `key: value` pairs. Add a setting, or remove the file.")
    _refuse_repeats(root, path)


def read_file(path: Path) -> dict[str, Any]:
    check_file(path)
    return yaml.load(path.read_text(encoding="utf-8"), LOADER)
