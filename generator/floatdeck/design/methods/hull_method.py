"""What the design loop asks of a hull method."""

from __future__ import annotations

from typing import NamedTuple, Protocol, TypedDict

from floatdeck.design.hull.similarity import FroudeFigures
from floatdeck.model.deck import Deck, Floater
from floatdeck.model.findings import Finding
from floatdeck.physics.analysis import Analysis


class Saving(TypedDict):
    """A limit that binds, and what easing it by a twentieth saves, also as a share of the hull's cost."""

    limit: str
    saving_eur: float
    share: float


class HullSummary(NamedTuple):
    """What a method reports of its hull. `steel_kg` is None where steel and ballast are not told apart."""

    scale: float  # the factor that the method quotes
    steel_kg: float | None  # None where steel and ballast are not told apart
    sizes: dict[str, float | None]
    froude: FroudeFigures | None = None
    notes: tuple[Finding, ...] = ()
    savings: tuple[Saving, ...] | None = None


class HullMethod(Protocol):
    """A family of hulls along one length scale. A method that sizes its hull itself fixes that scale at 1."""

    @property
    def fixed_scale(self) -> float | None:
        """The scale, or None if the loop is to find the one that keeps the tilt."""

    @property
    def mooring_source(self) -> Deck:
        """The source deck, with its fairleads where this hull has them at a scale of 1."""

    @property
    def keeps_fairlead_angle(self) -> bool:
        """Whether new lines must leave the fairleads at the source's angle."""

    def floater(self, scale: float) -> Floater:
        """The hull before ballasting, with hydrodynamics that are good enough for statics and periods."""

    def draft(self, scale: float) -> float:
        """The depth of the keel (m)."""

    def with_hydrodynamics(self, deck: Deck, scale: float) -> tuple[Deck, list[Finding]]:
        """The settled deck with the whole of its potential-flow data."""

    def summary(self, result: Analysis, scale: float) -> HullSummary:
        """What summary.json says of the hull."""
