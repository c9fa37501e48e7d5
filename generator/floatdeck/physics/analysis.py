"""Everything that the physics can say of one deck, computed when first asked for."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import REFERENCE, Deck
from floatdeck.model.remembered import remembered
from floatdeck.model.validate import Computed, uncomputable
from floatdeck.model.values import Array
from floatdeck.physics.coupled.closed_loop import ClosedLoop, Damping
from floatdeck.physics.coupled.modes import Mode, natural_modes
from floatdeck.physics.coupled.statics import Rest, System
from floatdeck.physics.hydro.hull import Hull
from floatdeck.physics.mooring.lines import EARTH, VESSEL, Mooring
from floatdeck.physics.rotor.control_modes import off_the_steady_curve, open_loop_switch
from floatdeck.physics.rotor.gain_schedule import Plant, plant_of
from floatdeck.physics.rotor.steady_curve import Operation, Rotor, rotor_of
from floatdeck.physics.structure.mass import Masses, drivetrain_inertia, masses_of

T = TypeVar("T")
_TENDON_SLOPE = math.tan(math.radians(15))  # a taut line steeper than this is a tendon
_MOST_HEADINGS = 72
# An edit of the floater or the mooring leaves the rotor as it was.
_rotor_of = remembered(
    rotor_of,
    lambda deck, rating=None: (deck.turbine, deck.controller, deck.site.environment, deck.simulation, rating),
)
_plant_of = remembered(plant_of)
_hull_of = remembered(
    Hull, lambda deck: (deck.floater.hydro, deck.site, *(deck.floater.platform[key] for key in REFERENCE))
)


class VerticalForces(NamedTuple):
    """Upward forces on the undisplaced floater (N)."""

    buoyancy: float
    weight: float
    mooring: float
    preload: float

    @property
    def net(self) -> float:
        """The sum (N); positive where the floater would rise."""
        return self.buoyancy + self.weight + self.mooring + self.preload


def has_tendons(mooring: Mooring | None) -> bool:
    """Whether every line runs taut and nearly straight up from its anchor."""
    if mooring is None or not mooring.lines:
        return False
    for line in mooring.lines:
        if (line.a.carrier, line.b.carrier) != (EARTH, VESSEL):
            return False
        x, y, z = np.array(line.b.position) + mooring.reference - line.a.position
        if math.hypot(x, y) > _TENDON_SLOPE * z or line.cable.length > 1.01 * math.hypot(x, y, z):
            return False
    return True


class Analysis:
    """A property raises `Unmodelled` where its figure cannot be known; `maybe` turns that into None."""

    def __init__(self, deck: Deck, rotor: Rotor | None = None, peak: Operation | None = None) -> None:
        self.deck, self._rotor, self._peak = deck, rotor, peak
        self.obstacles: dict[str, Unmodelled] = {}

    @property
    def stated(self) -> tuple[Rotor | None, Operation | None]:
        """The rotor and the peak that this analysis was given in place of the deck's own."""
        return self._rotor, self._peak

    def of(self, deck: Deck) -> Analysis:
        """The analysis of another deck under this one's rotor."""
        return Analysis(deck, self._rotor, self._peak)

    def maybe(self, figure: Callable[[], T]) -> T | None:
        """The figure, or None if it cannot be known; the reason is then kept in `obstacles`."""
        try:
            return figure()
        except Unmodelled as obstacle:
            self.obstacles.setdefault(str(obstacle), obstacle)
            return None

    def _require_computable(self, *parts: Computed) -> None:
        if fault := next(uncomputable(self.deck, *parts), None):
            raise Unmodelled(fault.message, fault.file, fault.line, fault.key)

    @cached_property
    def masses(self) -> Masses:
        """Mass, CoG and inertia of each part."""
        self._require_computable("structure", "fill")
        return masses_of(self.deck)

    @cached_property
    def hull(self) -> Hull:
        """The hull's hydrostatics and hydrodynamics."""
        self._require_computable("hull")
        return _hull_of(self.deck)

    @cached_property
    def system(self) -> System:
        """Structure, hull and mooring together, for the statics."""
        self._require_computable("mooring")
        return System(self.deck, self.masses, self.hull)

    @cached_property
    def rotor(self) -> Rotor:
        """The rotor's model of steady operation."""
        self._require_computable("structure", "rotor")
        if not self._rotor and (obstacle := off_the_steady_curve(self.deck)):
            raise obstacle
        rotor = self._rotor or (_rotor_of(self.deck) if self.deck.turbine.aero and not self._peak else None)
        if rotor is None:
            raise Unmodelled(
                "the deck has no rotor aerodynamics, so its thrust is unknown",
                *self.deck.simulation.origin("CompAero"),
                "CompAero",
            )
        return rotor

    @cached_property
    def peak(self) -> Operation:
        """The operating point of greatest steady thrust."""
        return self._peak or self.rotor.peak

    @cached_property
    def budget(self) -> VerticalForces:
        """The vertical forces at the drawn draft (N)."""
        site, mooring = self.deck.site, self.system.mooring
        pull = float(mooring.load(np.zeros(6), np.eye(3))[2]) if mooring else 0.0
        return VerticalForces(
            site.water_density * site.gravity * self.hull.volume,
            -self.masses.total.mass * site.gravity,
            pull,
            self.hull.preload,
        )

    @property
    def is_tlp(self) -> bool:
        """Whether the mooring lines are tendons."""
        return has_tendons(self.system.mooring)

    @cached_property
    def _still(self) -> Rest | Unmodelled:
        # A search that fails is slow, and every figure would repeat it.
        try:
            return self.system.rest()
        except Unmodelled as obstacle:
            return obstacle

    @property
    def still(self) -> Rest:
        """The static equilibrium in still air and water."""
        if isinstance(self._still, Unmodelled):
            raise self._still
        return self._still

    @cached_property
    def loaded(self) -> Rest:
        """At peak steady thrust."""
        return self.system.rest(self.peak, near=self.still)

    @cached_property
    def stiffness(self) -> Array:
        """The stiffness matrix about the equilibrium in still air (SI, angles in rad)."""
        return self.system.stiffness(self.still)

    @cached_property
    def loaded_stiffness(self) -> Array:
        """The stiffness matrix about the equilibrium at peak thrust (SI, angles in rad)."""
        return self.system.stiffness(self.loaded)

    @cached_property
    def modes(self) -> dict[str, Mode]:
        """The undamped natural modes in still air, by the name of their DOF."""
        return natural_modes(self.system, self.stiffness)

    def period(self, name: str) -> float | None:
        """The natural period of the mode `name` (s); None if it is locked or nothing restores it."""
        return self.modes[name].period if name in self.modes else None

    @cached_property
    def curve(self) -> list[Rest]:
        """The equilibrium at each wind speed of the rotor's steady curve."""
        rests = [self.still]
        for point in self.rotor.curve:
            rests.append(self.system.rest(point, near=rests[-1]))
        return rests[1:]

    @cached_property
    def headings(self) -> list[Rest]:
        """At peak thrust from every side: each 30°, and along and against each line."""
        anchors = (
            [line.a.position for line in self.system.mooring.lines if line.a.carrier == EARTH]
            if self.system.mooring
            else []
        )
        along = {
            (round(math.degrees(math.atan2(y, x))) + turn) % 360 for x, y, _ in anchors for turn in (0, 180)
        }
        # So many lines hold alike from every side, and each heading has to solve them all.
        if len(along) > _MOST_HEADINGS:
            along = set(sorted(along)[:: math.ceil(len(along) / 12)])
        rests = [self.loaded]
        for heading in sorted((along | set(range(0, 360, 30))) - {0}):
            rests.append(self.system.rest(self.peak, math.radians(heading), near=rests[-1]))
        return rests

    @cached_property
    def metacentric_height(self) -> float:
        """The lesser of roll's and pitch's, upright at the drawn draft and without the mooring (m)."""
        stiffness = self.system.stiffness(self.system.undisplaced(), moored=False)
        tilting = stiffness[3:5, 3:5]
        if stiffness[2, 2] > 0:
            tilting = tilting - np.outer(stiffness[3:5, 2], stiffness[2, 3:5]) / stiffness[2, 2]
        # Towing out, ballast makes up for the lines' pull; it is taken to sit at the centre of gravity.
        spare = self.budget.buoyancy + self.budget.weight
        lever = self.masses.total.centre[2] - self.system.structure.reference[2]
        return float(
            (np.linalg.eigvalsh((tilting + tilting.T) / 2)[0] - spare * lever)
            / max(self.budget.buoyancy, 1.0)
        )

    @cached_property
    def plant(self) -> Plant:
        """The rotor's linear model at each point of ROSCO's gain schedule."""
        self._require_computable("gains")
        rosco = self.deck.rosco
        if (
            rosco is None
            or not rosco.get("PC_ControlMode")
            or rosco.get("VS_FBP")
            or not self.rotor.above_rated
        ):
            raise Unmodelled(
                "floatdeck models only ROSCO's pitch controller",
                *self.deck.simulation.origin("CompServo"),
                "CompServo",
            )
        return _plant_of(self.rotor, rosco, drivetrain_inertia(self.deck))

    @cached_property
    def running_plant(self) -> Plant:
        """The plant, if the deck closes the loop. Gains can be tuned for one that does not."""
        if obstacle := off_the_steady_curve(self.deck) or open_loop_switch(self.deck):
            raise obstacle
        return self.plant

    @cached_property
    def tuning(self) -> tuple[float, float]:
        """The pitch loop's ω (rad/s) and ζ just above rated."""
        plant, rosco = self.running_plant, self.deck.rosco
        assert rosco is not None
        frequency, damping = plant.tuning(rosco.array("PC_GS_KP"), rosco.array("PC_GS_KI"))
        return float(frequency[0]), float(damping[0])

    @cached_property
    def closed_loop(self) -> ClosedLoop:
        """The linear model of platform, rotor and pitch controller together."""
        mode = self.modes.get("surge" if self.is_tlp else "pitch")
        return ClosedLoop(
            self.system, self.rotor, self.stiffness, self.loaded_stiffness, (mode and mode.frequency) or 0.2
        )

    @cached_property
    def damping(self) -> list[Damping]:
        """The platform's damping ratios under the deck's own gains, at each wind speed above rated."""
        return list(self.closed_loop.damping(self.deck.rosco)) if self.running_plant else []
