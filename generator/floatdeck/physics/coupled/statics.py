"""Where the moored turbine comes to rest, in still air or under steady wind."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import INITIAL_MOTIONS, MOTION_SWITCHES, Deck
from floatdeck.model.values import Array
from floatdeck.physics.coupled.newton import find_equilibrium, stiffness_of
from floatdeck.physics.hydro.hull import Hull
from floatdeck.physics.mooring.catenary import Tensions
from floatdeck.physics.mooring.lines import LineGuesses, Mooring
from floatdeck.physics.rotor.steady_curve import Operation
from floatdeck.physics.structure.mass import Masses, apex, shaft_axis
from floatdeck.physics.structure.platform_and_tower import TOWER_SWITCHES, Structure, deck_shapes
from floatdeck.physics.structure.rigid_body import carried, rotation, wrench

CAPSIZED = math.radians(30)
_PLANAR = [0, 1, 5]


class NoEquilibrium(Unmodelled):
    """The turbine sinks, capsizes or drifts away."""


@dataclass(frozen=True, eq=False)
class Rest:
    """An equilibrium. Angles are in rad."""

    state: Array
    tensions: list[Tensions]
    line_ends: list[tuple[list[float], list[float]]]
    wind: Operation | None = None
    heading: float = 0.0

    @property
    def offset(self) -> float:
        """The horizontal distance from the undisplaced position (m)."""
        return math.hypot(*self.state[:2])

    @property
    def pitch_deg(self) -> float:
        """Platform pitch (deg)."""
        return math.degrees(self.state[4])


def shear_exponent(deck: Deck) -> float:
    """The exponent of the wind's power law: `PLexp` for steady wind, and otherwise 0.14."""
    wind = deck.site.wind
    return wind.number("PLexp") if wind and wind["WindType"] == 1 else 0.14


Guesses = tuple[Array | None, list[LineGuesses]]


class System:
    """Structure, hull and mooring together. Coordinates are those of `Structure`."""

    def __init__(self, deck: Deck, masses: Masses, hull: Hull) -> None:
        self.deck, self.masses, self.hull = deck, masses, hull
        self.structure = Structure(deck, self.masses, deck_shapes(deck))
        self.mooring = Mooring(deck.mooring, deck.site, self.structure.reference) if deck.mooring else None
        platform, turbine = deck.floater.platform, deck.turbine.structure
        self.free = np.array(
            [platform[key] for key in MOTION_SWITCHES] + [turbine[key] for key in TOWER_SWITCHES]
        )
        initial = np.array([platform.number(key) for key in INITIAL_MOTIONS] + [0.0] * len(TOWER_SWITCHES))
        initial[3:6] = np.radians(initial[3:6])
        self.start = initial * ~self.free
        self._apex = apex(deck)
        self.hub_motion = self.structure.top_motion(self._apex)
        second = [max(1.0, *np.abs(shape.terms)) for shape in deck_shapes(deck)]
        self.sizes = np.array([10.0, 10.0, 2.0, 0.1, 0.1, 0.1, *(1 / np.array(second))])
        self._stiffness: Array | None = None
        self._tower_drag = self.drag_of_tower(shear_exponent(deck))

    def guesses(self) -> Guesses:
        """What the next search for an equilibrium starts from."""
        return copy.deepcopy((self._stiffness, self.mooring.guesses() if self.mooring else []))

    def restore(self, guesses: Guesses) -> None:
        self._stiffness, lines = copy.deepcopy(guesses)
        if self.mooring:
            self.mooring.restore(lines)

    def drag_of_tower(self, exponent: float) -> tuple[Array, Array]:
        """Heights on the tower, and the wind's force at each per squared hub wind speed."""
        aero, turbine = self.deck.turbine.aero, self.deck.turbine
        if aero is None or not aero.get("TwrAero") or len(aero.table("Tower")) < 2:
            return np.zeros(0), np.zeros(0)
        heights, diameters, drag = (
            aero.table("Tower").column(name) for name in ("TwrElev", "TwrDiam", "TwrCd")
        )
        middles, widths = ((values[1:] + values[:-1]) / 2 for values in (heights, diameters * drag))
        shear = (np.maximum(middles, 0) / turbine.hub_height) ** (2 * exponent)
        return middles, 0.5 * self.deck.site.air_density * widths * np.diff(heights) * shear

    def rotor_motion(self, heading: float) -> Array:
        """The hub's six motions for each coordinate, with the nacelle facing `heading` (rad)."""
        hub = self.structure.foot + rotation((0, 0, heading)) @ (self._apex - self.structure.foot)
        return np.asarray(carried(hub - self._apex) @ self.hub_motion)

    def overhang_moment(self, heading: float) -> Array:
        """What turning the nacelle to `heading` adds to the moment of its weight (N m)."""
        top = self.masses.top
        moved = (rotation((0, 0, heading)) - np.eye(3)) @ (top.centre - self.structure.foot)
        return wrench(moved, (0, 0, -top.mass * self.structure.gravity))[3:]

    def wind_load(self, point: Operation, heading: float, drag: tuple[Array, Array] | None = None) -> Array:
        """Thrust and torque along the tilted shaft, and drag on the tower, with the nacelle facing the wind."""
        facing = rotation((0, 0, heading))
        axis = facing @ shaft_axis(self.deck.turbine)
        on_hub = np.concatenate([point.thrust * axis, point.torque * axis + self.overhang_moment(heading)])
        heights, forces = drag or self._tower_drag
        downwind = rotation((0, 0, heading + math.radians(self.deck.turbine.structure.number("NacYaw"))))[
            :, 0
        ]
        on_tower = self.structure.tower_load(heights, np.outer(forces * point.wind**2, downwind))
        return np.asarray(self.rotor_motion(heading).T @ on_hub + on_tower)

    def load(self, state: Array, wind: Array | None = None, moored: bool = True) -> Array:
        """The net load. `wind` is the wind's load in the platform's axes."""
        turn = rotation(state[3:6].tolist())
        load = self.structure.load(state, turn)
        load[:6] += self.hull.load(state, turn, springs=moored)
        if self.mooring and moored:
            load[:6] += self.mooring.load(state, turn)
        if wind is not None:
            load += np.concatenate([turn @ wind[:3], turn @ wind[3:6], wind[6:]])
        return load

    def _wind(self, point: Operation | None, heading: float) -> Array | None:
        return self.wind_load(point, heading) if point else None

    def stiffness(self, rest: Rest, moored: bool = True) -> Array:
        """The stiffness matrix about `rest`, by finite differences (SI, angles in rad)."""
        wind = self._wind(rest.wind, rest.heading)
        return stiffness_of(lambda state: self.load(state, wind, moored), rest.state, 1e-3 * self.sizes)

    def undisplaced(self) -> Rest:
        """The deck as it is drawn, balanced or not."""
        return self._rest(np.zeros(self.structure.size), None, 0.0)

    def _rest(self, state: Array, point: Operation | None, heading: float) -> Rest:
        if self.mooring is None:
            return Rest(state, [], [], point, heading)
        self.mooring.load(state, rotation(state[3:6]))
        if line := self.mooring.surfaced():
            raise Unmodelled("floatdeck does not model a buoy at the surface", *line.row.origin)
        return Rest(state, self.mooring.solved(), self.mooring.positions, point, heading)

    def rest(self, point: Operation | None = None, heading: float = 0.0, near: Rest | None = None) -> Rest:
        """The equilibrium under the wind of `point`, blowing toward `heading` (rad)."""
        return self._rest(self.balance(self._wind(point, heading), near), point, heading)

    def at(self, state: Array) -> Rest:
        """The lines as they hang at `state`."""
        return self._rest(state, None, 0.0)

    def balance(self, wind: Array | None, near: Rest | None, water: Array | None = None) -> Array:
        """The state of no net load. `water` is a steady load on the hull, in the earth's axes."""
        state, free = (near.state if near else self.start).copy(), self.free.copy()
        steady = np.zeros(len(state))
        steady[:6] = 0.0 if water is None else water
        loaded = wind is not None or steady.any()
        if self.mooring is None:
            held = np.abs(np.diag(self.stiffness(Rest(state, [], [])))[_PLANAR]) > 1.0
            if loaded and not held[0] and free[0]:
                raise NoEquilibrium(
                    "nothing holds the floater against the wind",
                    *self.deck.simulation.origin("CompMooring"),
                    "CompMooring",
                )
            free[_PLANAR] &= held

        def load(values: Array) -> Array:
            state[free] = values
            if (
                np.abs(state[3:5]).max() > CAPSIZED
                or abs(state[2]) > self.deck.site.depth
                or np.abs(state[6:]).max() > 1e3
            ):
                what = (
                    "sinks or rises out of the water" if abs(state[2]) > self.deck.site.depth else "capsizes"
                )
                raise NoEquilibrium(
                    f"the turbine {what} {'under wind' if loaded else 'in still water'}",
                    *self.deck.floater.platform.origin("PtfmMass"),
                )
            return np.asarray((self.load(state, wind) + steady)[free])

        known = (
            self._stiffness if self._stiffness is not None and len(self._stiffness) == free.sum() else None
        )
        values, self._stiffness = find_equilibrium(
            load, state[free], self.sizes[free], 1e-6, known if near else None
        )
        if values is None:
            raise NoEquilibrium(
                f"the turbine has no static equilibrium {'under wind' if loaded else 'in still water'}",
                *self.deck.floater.platform.origin("PtfmMass"),
            )
        state[free] = values
        return state
