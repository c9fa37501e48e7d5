"""Case files: YAML in, with the line of each key, and the resolved case out."""

from __future__ import annotations

import copy
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.model.case import PATH_KEYS, Case

_MOST_BYTES = text.MEGABYTE
_MOST_NODES = 100_000


def is_case_file(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() in (".yaml", ".yml")


def _key_lines(root: yaml.Node, path: Path) -> dict[str, int]:
    lines: dict[str, int] = {}
    pending = [("", root)]
    for _ in range(_MOST_NODES):
        if not pending:
            return lines
        prefix, node = pending.pop()
        if isinstance(node, yaml.SequenceNode):
            pending += [(prefix, item) for item in node.value]
        elif isinstance(node, yaml.MappingNode):
            seen = set()
            for key, value in node.value:
                name, line = f"{prefix}{key.value}"[:200], key.start_mark.line + 1
                if name in seen:
                    raise InputError("this key appears twice; remove one", str(path), line, name)
                seen.add(name)
                lines[name] = line
                pending.append((name + ".", value))
                if isinstance(value, yaml.ScalarNode) and re.fullmatch(r"[-+]?\d+,\d+", value.value):
                    raise InputError(
                        f"{value.value} seems to have a decimal comma; write a point", str(path), line, name
                    )
    raise InputError(f"the case expands to more than {_MOST_NODES:,} values", str(path))


def read_yaml(path: Path) -> tuple[dict[str, Any], dict[str, int]]:
    """The file's mapping, and the line of each dotted key."""
    content = text.read_text(path, _MOST_BYTES)
    try:
        root = yaml.compose(content, yaml.SafeLoader)
        lines = _key_lines(root, path) if root else {}
        values = yaml.safe_load(content)
    except (yaml.YAMLError, RecursionError, ValueError) as problem:
        mark = getattr(problem, "problem_mark", None)
        reason = getattr(problem, "problem", None) or type(problem).__name__
        raise InputError(
            f"this is not valid YAML: {reason}", str(path), mark.line + 1 if mark else None
        ) from None
    if not isinstance(values, dict):
        raise InputError("a case is a mapping that starts like `floater: my_deck.fst`", str(path), 1)
    return values, lines


def with_value(values: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """`values` with one dotted key set. Where both the old and the new value are mappings, they are merged."""
    head, _, rest = key.partition(".")
    old = values.get(head)
    if rest:
        value = with_value(old if isinstance(old, Mapping) else {}, rest, value)
    elif isinstance(old, Mapping) and isinstance(value, Mapping):
        value = {**old, **value}
    return {**values, head: value}


def value_at(values: Any, key: str) -> Any:
    for part in key.split("."):
        values = values.get(part) if isinstance(values, Mapping) else None
    return values


def with_paths(values: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    changed = copy.copy(dict(values))
    for key in PATH_KEYS:
        if isinstance(path := value_at(values, key), str | os.PathLike):
            changed = with_value(changed, key, change(os.fspath(path)))
    return changed


def case_text(case: Case, rebase: Callable[[str], str]) -> str:
    """The case with every default spelled out. `rebase` gives each path as it is to be written."""
    values = with_paths(case.model_dump(mode="json"), rebase)
    return "# Running `floatdeck upscale case.yaml -o DIR` gives this deck again.\n" + yaml.safe_dump(
        values, sort_keys=False, allow_unicode=True
    )
