"""A deck as the report sees it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from floatdeck.model.deck import Deck
from floatdeck.physics.analysis import Analysis

# Told apart by readers who confuse red and green, and in grey print.
OLD, NEW = "#e69f00", "#0060a0"


@dataclass(frozen=True)
class Subject:
    label: str
    colour: str
    analysis: Analysis
    figures: dict[str, Any]  # its check

    @property
    def deck(self) -> Deck:
        return self.analysis.deck

    @property
    def scale(self) -> float:
        """Its lengths over those at full size, which set the margins and ranges of a chart."""
        return float(self.figures.get("model_scale", 1.0))
