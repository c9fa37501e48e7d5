"""A design's table of limits, which travels with its load cases so that `results` can hold the runs against it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple

from floatdeck.checks.figures import tidy
from floatdeck.design.record import design_of
from floatdeck.errors import InputError
from floatdeck.formats.manifest import read_manifest
from floatdeck.jobs.load_case import read_case
from floatdeck.jobs.write_deck import CASE_FILE, SUMMARY_FILE, json_text
from floatdeck.model.case import build_case
from floatdeck.model.case_limits import Safety
from floatdeck.model.deck import Deck

LIMITS_FILE = "limits.json"


class DesignLimits(NamedTuple):
    rows: list[dict[str, Any]]  # as in summary.json
    safety: Safety


def _beside(deck: Deck) -> DesignLimits | None:
    """The table of a deck that has been edited since its design no longer holds."""
    folder = Path(deck.provenance.path).parent
    manifest = read_manifest(folder) if deck.provenance.path else None
    if manifest is None or not {SUMMARY_FILE, CASE_FILE} <= manifest.files.keys():
        return None
    physical = (
        name for name in manifest.files if name.startswith(("ElastoDyn", "HydroD", "MoorDyn", SUMMARY_FILE))
    )
    if not all(manifest.vouches_for(folder, name) for name in physical):
        return None
    values, lines = read_case(folder / CASE_FILE)
    safety = build_case({"floater": "", **values}, str(folder / CASE_FILE), lines).safety
    return DesignLimits(json.loads((folder / SUMMARY_FILE).read_bytes()).get("limits", []), safety)


def limits_file(deck: Deck) -> dict[str, bytes]:
    """Empty for a deck that floatdeck did not design."""
    if deck.design:
        record = design_of(deck)
        limits: DesignLimits | None = DesignLimits(
            tidy([one.to_dict() for one in record.limits]), record.case.safety
        )
    else:
        limits = _beside(deck)
    if limits is None or not limits.rows or "id" not in limits.rows[0]:  # the first release's rows have none
        return {}
    values = {
        "format_version": 1,
        "limits": limits.rows,
        "safety": limits.safety.model_dump(exclude_none=True),
    }
    return {LIMITS_FILE: json_text(values).encode()}


def read_limits(folder: Path) -> DesignLimits | None:
    path = folder / LIMITS_FILE
    if not path.is_file():
        return None
    try:
        values = json.loads(path.read_bytes())
        return DesignLimits(list(values["limits"]), Safety(**values["safety"]))
    except (ValueError, KeyError, TypeError):
        raise InputError(
            "this file is damaged; restore it with `floatdeck cases --force`", str(path)
        ) from None
