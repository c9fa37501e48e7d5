"""The remark by which a deck says that it is a scale model, and of what scale.

It stands on ElastoDyn's TipRad, where OpenFAST ignores it and every conversion keeps it.
"""

from __future__ import annotations

import math
import re
from dataclasses import replace

from floatdeck.model.deck import Deck
from floatdeck.model.scale import RATIO, as_ratio

KEY = "TipRad"
_REMARK = re.compile(rf"\s*Froude scale {RATIO.pattern}", re.IGNORECASE)
_RANGE = (1e-6, 1e6)
SMALLEST_ROTOR = 8.0  # m of radius; the smallest of the megawatt class has 25, and the largest model about 7


def model_scale(deck: Deck) -> float:
    """The deck's lengths over those at full size; 1 for a deck without the remark."""
    structure = deck.turbine.structure
    found = _REMARK.search(structure.remarks.get(KEY, ""))
    if found is None:
        return 1.0
    scale = float(found[1]) / (float(found[2]) or math.inf)
    if not _RANGE[0] <= scale <= _RANGE[1]:
        raise structure.fault(KEY, f'"{found[0].strip()}" names no usable scale; write it as in 1:50')
    return scale


def with_model_scale(deck: Deck, scale: float) -> Deck:
    """The deck with that remark, or without one at a scale of 1. No input changes."""
    structure = deck.turbine.structure
    text = _REMARK.sub("", structure.remarks.get(KEY, "")).strip()
    if not math.isclose(scale, 1, rel_tol=1e-9):
        text = f"Froude scale {as_ratio(scale, 12)} {text}".strip()
    structure = replace(structure, remarks={**structure.remarks, KEY: text})
    return replace(deck, turbine=replace(deck.turbine, structure=structure))


def require_full_size(deck: Deck, what: str) -> None:
    """Sites, chain sizes and design limits are those of real seas, and would give a model wrong figures."""
    if (scale := model_scale(deck)) != 1:
        raise deck.turbine.structure.fault(
            KEY,
            f"this deck is a {as_ratio(scale)} model, and {what} needs one of full size. Use the full-size deck,"
            f" which --method similar --scale {as_ratio(1 / scale, 12)} gives back. If this is a real turbine in"
            ' its own right, delete the remark "Froude scale" from this line',
        )
