"""A site as YAML that a person can read and edit."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from floatdeck.model.metocean import Condition, Metocean

_WIDTH = 120
_PLAIN = re.compile(r"(?!(null|true|false|yes|no|on|off)$)[A-Za-z][A-Za-z0-9_.-]*", re.IGNORECASE)


def _value(value: Any) -> str:
    if isinstance(value, str):
        return value if _PLAIN.fullmatch(value) else json.dumps(value, ensure_ascii=False)
    return re.sub(r"^(\d)e", r"\1.0e", f"{value:.15g}")  # YAML 1.1 takes 1e-05 for text


def _remarks(sentences: Sequence[str]) -> list[str]:
    printable = ("".join(letter if letter.isprintable() else " " for letter in one) for one in sentences)
    return [f"# {line}" for sentence in printable for line in textwrap.wrap(sentence, _WIDTH - 2)]


def _entry(condition: Condition, unnamed: bool) -> list[str]:
    stated = condition.model_dump(
        exclude_unset=True, exclude_none=True, exclude={"name"} if unnamed else None
    )
    lines = ["  - {"]
    for key, value in stated.items():
        pair = f"{key}: {_value(value)}, "
        if len(lines[-1]) + len(pair) > _WIDTH:
            lines.append("     ")
        lines[-1] += pair
    return [*(line.rstrip() for line in lines[:-1]), lines[-1].removesuffix(", ") + "}"]


def site_text(site: Metocean, above: Sequence[str] = (), below: Sequence[str] = ()) -> str:
    """`above` are sentences, and `below` lines, which stand as remarks."""
    keys = site.model_dump(exclude={"conditions"}, exclude_none=True)
    lines = [
        *_remarks(above),
        *(f"{key}: {_value(value)}" for key, value in keys.items()),
        "conditions:",
        *(
            line
            for condition in site.conditions
            for line in _entry(condition, condition.name in site.reading.unnamed)
        ),
        *(f"  # {line}" for line in below),
    ]
    return "\n".join(lines) + "\n"
