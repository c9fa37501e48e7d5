"""The water's action on a hull of potential-flow bodies, members, or both."""

from __future__ import annotations

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import REFERENCE, Deck
from floatdeck.model.values import Array
from floatdeck.physics.hydro.potential_flow import PotentialBodies
from floatdeck.physics.hydro.strip_theory import Strips


class Hull:
    """The hydrostatics and hydrodynamics of a deck's potential-flow bodies and strip-theory members together."""

    def __init__(self, deck: Deck) -> None:
        hydro, site = deck.floater.hydro, deck.site
        if hydro is None:
            raise Unmodelled(
                "the deck has no hydrodynamics, so it has no buoyancy",
                *deck.simulation.origin("CompHydro"),
                "CompHydro",
            )
        if hydro["PotMod"] not in (0, 1):
            raise Unmodelled(
                "floatdeck models only WAMIT data and strip theory", *hydro.origin("PotMod"), "PotMod"
            )
        if site.environment["MSL2SWL"]:
            message = (
                "floatdeck does not model still water away from mean sea level; add the tide to the water"
                " depth"
            )
            raise Unmodelled(message, *site.environment.origin("MSL2SWL"), "MSL2SWL")
        reference = np.array([deck.floater.platform.number(key) for key in REFERENCE])
        self.bodies = PotentialBodies(hydro, site, reference) if hydro["PotMod"] == 1 else None
        self.strips = Strips(hydro, site, reference)
        self.volume = self.strips.volume + (self.bodies.volume if self.bodies else 0.0)
        self.preload = self.bodies.preload if self.bodies else 0.0

    def load(self, pose: Array, turn: Array, springs: bool = True) -> Array:
        """Hydrostatic load, with the deck's added preload and stiffness if `springs`."""
        load = self.strips.load(pose, turn)
        return load + self.bodies.load(pose, turn, springs) if self.bodies else load

    def added_mass(self, omega: Array) -> Array:
        """One 6×6 added-mass matrix (kg, kg m, kg m²) for each frequency of `omega` (rad/s)."""
        return self.strips.added_mass + (
            self.bodies.added_mass(omega) if self.bodies else np.zeros((len(omega), 6, 6))
        )

    def damping(self, omega: Array) -> Array:
        """Radiation and the deck's added linear damping; no drag."""
        if self.bodies is None:
            return np.zeros((len(omega), 6, 6))
        return self.bodies.radiation_damping(omega) + self.bodies.linear_damping
