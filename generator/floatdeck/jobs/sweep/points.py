"""The points of a sweep: a case in which any option may be a list or a range."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats import case_file
from floatdeck.jobs.load_case import with_paths_from
from floatdeck.model.case import Case, build_case
from floatdeck.model.values import is_number, rounded

MOST_POINTS = 100_000
_LISTS = (
    "mooring.grades",
    "hull.members",
)  # one value of these is a list; a sweep over them is a list of lists


@dataclass(frozen=True)
class Point:
    choices: dict[str, Any]
    case: Case | None
    refusal: str = ""


def _range(bounds: Mapping[str, Any], fault: InputError) -> list[Any]:
    if set(bounds) not in ({"from", "to", "step"}, {"from", "to", "count"}) or not all(
        is_number(v) and math.isfinite(v) for v in bounds.values()
    ):
        raise fault
    start, span = bounds["from"], bounds["to"] - bounds["from"]
    step = bounds.get("step") or span / max(bounds.get("count", 0) - 1, 1)
    count = bounds.get("count") or (math.floor(span / step + 1e-9) + 1 if bounds.get("step") else 0)
    if not isinstance(count, int) or not 1 <= count <= MOST_POINTS:
        raise fault
    return [value if isinstance(value := start + n * step, int) else rounded(value, 10) for n in range(count)]


def _axes(
    values: Mapping[str, Any], path: Path, lines: Mapping[str, int], prefix: str = ""
) -> Iterator[tuple[str, list[Any]]]:
    for name, value in values.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and {"from", "to", "start", "stop"} & set(value):
            message = (
                "a range is {from: A, to: B, step: S} or {from: A, to: B, count: N}, with 1 to"
                f" {MOST_POINTS:,} values"
            )
            yield key, _range(value, InputError(message, str(path), lines.get(key), key))
        elif isinstance(value, Mapping):
            yield from _axes(value, path, lines, key + ".")
        elif isinstance(value, list) and (key not in _LISTS or all(isinstance(one, list) for one in value)):
            if not value:
                raise InputError("the list is empty; give it values", str(path), lines.get(key), key)
            yield key, value


def points_of(path: Path) -> list[Point]:
    """Every combination. A point that is no valid case is kept with its reason, unless none is valid."""
    values, lines = case_file.read_yaml(path)
    axes = dict(_axes(values, path, lines))
    if (count := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(
            f"the sweep has {count:,} points, and the limit is {MOST_POINTS:,}; split it", str(path)
        )
    points, refusal = [], None
    for combination in itertools.product(*axes.values()):
        choices, chosen = dict(zip(axes, combination, strict=True)), values
        for key, value in choices.items():
            chosen = case_file.with_value(case_file.with_value(chosen, key, None), key, value)
        try:
            points.append(Point(choices, build_case(with_paths_from(path, chosen), str(path), lines)))
        except InputError as problem:
            refusal = refusal or problem
            points.append(Point(choices, None, ": ".join(filter(None, (problem.key, problem.message)))))
    if refusal and not any(point.case for point in points):
        raise refusal
    return points
