"""Case files: their values by dotted key, their paths, and the resolved case as it is written."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml

from floatdeck.formats.syntax import text
from floatdeck.model.case import LEAST_COST, LEAST_COST_KEYS, PATH_KEYS, SITE_KEYS, Case
from floatdeck.model.scale import SIMILAR, SIMILAR_KEYS

_HEADING = "# Running `floatdeck upscale case.yaml -o DIR` gives this deck again.\n"
_OLD_FACTORS = {
    "mean_tension": 1.3,
    "dynamic_tension": 1.75,
    "fatigue_life": 3,
    "tower_material": 1.1,
    "hull_material": 1.1,
}
_PRICE_KEYS = ("mooring_prices", "mooring.soil")


def is_case_file(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() in (".yaml", ".yml")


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


def with_paths(values: Mapping[str, Any], change: Callable[[str, str], str]) -> dict[str, Any]:
    """`change` gives each path anew, from its key and its old value."""
    changed = dict(values)
    for key in PATH_KEYS:
        if isinstance(path := value_at(values, key), str | os.PathLike) and (path or key == "floater"):
            changed = with_value(changed, key, change(key, os.fspath(path)))
    return changed


def plain_values(case: Case, exclude: Any = None) -> dict[str, Any]:
    """Every key with its value, less the defaults of those that need a site or `least-cost` which the case lacks."""
    values, usual = (one.model_dump(mode="json", exclude=exclude) for one in (case, Case(floater="")))
    if not case.inputs:
        del values["inputs"]
    if case.method == SIMILAR:
        return {key: value for key, value in values.items() if key in SIMILAR_KEYS or value != usual[key]}
    for key in (
        *(*SITE_KEYS, *_PRICE_KEYS) * (not case.site.metocean),
        *LEAST_COST_KEYS * (case.method != LEAST_COST),
    ):
        if value_at(values, key) == value_at(usual, key):
            section, _, name = key.rpartition(".")
            (values[section] if section else values).pop(name, None)
    return values


def case_text(case: Case, rebase: Callable[[str, str], str]) -> str:
    """The case with every default spelled out. `rebase` gives each path as it is to be written."""
    values = with_paths(plain_values(case), rebase)
    written = yaml.safe_dump(values, sort_keys=False, allow_unicode=True)
    if text.decode(written.encode(errors="replace")) != written:  # reading would straighten its curly quotes
        written = yaml.safe_dump(values, sort_keys=False)
    return _HEADING + written


def is_generated(path: Path) -> bool:
    """Whether the file began as the case that floatdeck writes with a deck."""
    return text.read_text(path).startswith(_HEADING)


def with_factors_of_the_rules(values: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """A case that floatdeck wrote before it had consequence classes spells out factors that no rule gives together.

    Its factors on tension were those of class 1, so that is its class. A factor that its user changed stays.
    """
    safety = values.get("safety")
    if not isinstance(safety, Mapping) or "consequence_class" in safety or not is_generated(path):
        return dict(values)
    kept = {key: value for key, value in safety.items() if value != _OLD_FACTORS.get(key)}
    if len(kept) == len(safety):
        return dict(values)
    logging.getLogger("floatdeck").warning(
        "%s was written with a factor of 3 on fatigue life and a material factor of 1.1, which are under their rules'."
        " It now takes the rules' own, in consequence class 1. Set safety.consequence_class to 2 for a mooring"
        " without redundancy.",
        path,
    )
    return {**values, "safety": {**kept, "consequence_class": 1}}
