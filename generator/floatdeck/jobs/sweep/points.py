"""The points of a sweep: a case in which any option may be a list or a range."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats import case_file
from floatdeck.jobs.load_case import read_values, with_paths_from
from floatdeck.jobs.load_site import load_site
from floatdeck.model.case import Case, all_keys, build_case
from floatdeck.model.typed.spelling import Lines, as_meant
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
        is_number(v) and abs(v) < 1e300 for v in bounds.values()
    ):
        raise fault
    start, span = bounds["from"], bounds["to"] - bounds["from"]
    step, count = bounds.get("step"), bounds.get("count", 0)
    if step:
        steps = span / step
        count = math.floor(steps + 1e-9) + 1 if abs(steps) < MOST_POINTS else 0
    if not 1 <= count <= MOST_POINTS or count != int(count) or not math.isfinite(span):
        raise fault
    step = step or span / max(count - 1, 1)
    values = (start + n * step for n in range(int(count)))
    return [value if isinstance(value, int) else rounded(value, 10) for value in values]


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


def swept_keys(path: Path) -> list[str]:
    """The keys that make the file a sweep; none for a plain case."""
    values, lines = read_values(path)
    return [key for key, _ in _axes(values, path, lines) if key in all_keys()]


def _shown(choice: Any, checked: Any) -> Any:
    """A choice as the table has it: `yes` as true, and what JSON cannot hold as text."""
    if isinstance(choice, list):
        return [_shown(one, None) for one in choice]
    if isinstance(choice, Mapping):
        known = checked if isinstance(checked, Mapping) else {}
        return {key: _shown(one, known.get(key)) for key, one in choice.items()}
    if is_number(choice) and not abs(choice) < 1e300:
        return "not finite"
    return checked if isinstance(choice, str) and isinstance(checked, int | float) else choice


def points_of(path: Path, site: str | None = None) -> list[Point]:
    """Every combination. A point that is no valid case is kept with its reason, unless none is valid.

    `site` replaces the case's, and is a path from the working folder.
    """
    values, all_lines = read_values(path)
    if site:
        load_site(site)  # a wrong one is refused once, and not at every point
        named = os.path.realpath(site) if Path(site).is_file() else site
        values = case_file.with_value(values, "site.metocean", named)
    axes = dict(_axes(values, path, all_lines))
    if (count := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(
            f"the sweep has {count:,} points, and the limit is {MOST_POINTS:,}; split it", str(path)
        )
    lines = Lines(all_lines)
    for key in axes:
        lines.forget(key)
        lines[key] = all_lines.get(key, 0)
    points, refusal = [], None
    for combination in itertools.product(*map(enumerate, axes.values())):
        choices, chosen = {}, values
        for key, (index, value) in zip(axes, combination, strict=True):
            chosen = case_file.with_value(case_file.with_value(chosen, key, None), key, value)
            choices[key], lines.spelled[key] = value, all_lines.spelled.get(f"{key}.{index}", str(value))
        case, reason = None, ""
        try:
            chosen = with_paths_from(path, as_meant(Case, chosen, str(path), lines)[0], lines)
            case = build_case(chosen, str(path), lines)
        except InputError as problem:
            refusal, reason = refusal or problem, ": ".join(filter(None, (problem.key, problem.message)))
        checked = case.model_dump() if case else {}
        shown = {key: _shown(value, case_file.value_at(checked, key)) for key, value in choices.items()}
        points.append(Point(shown, case, reason))
    if refusal and not any(point.case for point in points):
        raise refusal
    return points
