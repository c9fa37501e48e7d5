"""ElastoDyn's degrees of freedom as one linear system, for the fast modes that bound its time step.

Mass is assembled from partial velocities as in Kane's method (Jonkman and Buhl 2005), with the rotor at its
initial azimuth. Water, mooring and air are left out: they act on the slow modes.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from floatdeck.model.deck import MOTION_SWITCHES, REFERENCE, Deck
from floatdeck.model.hull.members import fill_groups
from floatdeck.model.remembered import remembered
from floatdeck.model.turbine.blade_pitch import held_pitch
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.structure import mass as masses
from floatdeck.physics.structure.platform_and_tower import TOWER_SWITCHES, Structure, deck_shapes
from floatdeck.physics.structure.rigid_body import Body

_HINGES = ("YawDOF", "GenDOF", "DrTrDOF", "TeetDOF", "PitchDOF")
_BLADE_SWITCHES = ("FlapDOF1", "FlapDOF2", "EdgeDOF")
_BASE = len(MOTION_SWITCHES) + len(TOWER_SWITCHES)
_YAW, _GENERATOR, _SHAFT, _TEETER, _PITCH, _BLADES = range(_BASE, _BASE + len(_HINGES) + 1)


@dataclass(frozen=True, eq=False)
class LinearModel:
    """Matrices over the freedoms that are switched on, each named by its switch. SI units, angles in rad."""

    switches: tuple[str, ...]
    mass: Array
    stiffness: Array
    damping: Array
    from_servo: NDArray[
        np.bool_
    ]  # true where the spring and damper are ServoDyn's, and so reach ElastoDyn a step late


class _Assembly:
    def __init__(self, deck: Deck) -> None:
        self.deck, self.number = deck, deck.turbine.structure.number
        self.top = masses.tower_foot(deck) + np.array([0, 0, masses.tower_length(deck)])
        self.apex, self.shaft = masses.apex(deck), masses.shaft_axis(deck.turbine)
        hydro, nothing = deck.floater.hydro, Body.point(0.0, self.top)
        fill = (
            masses.fill_body(one) for one in (fill_groups(hydro, deck.site.water_density) if hydro else ())
        )
        platform = masses.platform_body(deck.floater.platform)
        bare = masses.Masses(platform, Body.joined(fill), nothing, nothing, nothing)
        self.tower = Structure(deck, bare, deck_shapes(deck))
        self.size = _BLADES + len(_BLADE_SWITCHES) * deck.turbine.blade_count
        self.mass, self.stiffness, self.damping = (np.zeros((self.size, self.size)) for _ in range(3))
        self.mass[:_BASE, :_BASE], self.damping[:_BASE, :_BASE] = self.tower.mass, self.tower.damping
        self.stiffness[6:_BASE, 6:_BASE] = self.tower.elastic

    def span_axis(self, blade: int) -> Array:
        """Where a blade points, without its cone."""
        side = np.cross(self.shaft, [0.0, 0.0, 1.0])
        side /= np.linalg.norm(side)
        turn = math.radians(self.number("Azimuth")) + 2 * math.pi * blade / self.deck.turbine.blade_count
        return np.asarray(math.cos(turn) * np.cross(side, self.shaft) + math.sin(turn) * side)

    def motion(self, point: Array, in_rotor: bool) -> Array:
        """The six motions at a point of the nacelle or the rotor, for each freedom."""
        motion = np.zeros((6, self.size))
        motion[:, :_BASE] = self.tower.top_motion(point)
        hinges = {_YAW: (np.array([0.0, 0.0, 1.0]), self.top)}
        if in_rotor:
            hinges |= dict.fromkeys((_GENERATOR, _SHAFT), (self.shaft, self.apex))
            hinges[_TEETER] = (np.cross(self.shaft, self.span_axis(0)), self.apex)
        for column, (axis, through) in hinges.items():
            motion[:3, column], motion[3:, column] = np.cross(axis, point - through), axis
        return motion

    def add(self, body: Body, motion: Array) -> None:
        self.mass += motion.T @ body.matrix() @ motion

    def add_nacelle_and_hub(self) -> None:
        number, along = self.number, np.outer(self.shaft, self.shaft)
        offset = np.array([number(f"NacCM{axis}n") for axis in "xyz"])
        own = max(number("NacYIner") - number("NacMass") * float(offset[:2] @ offset[:2]), 0.0)
        nacelle = Body(number("NacMass"), self.top + offset, np.diag([0, 0, own]))
        self.add(nacelle, self.motion(nacelle.centre, in_rotor=False))
        self.add(Body.point(number("YawBrMass"), self.top), self.motion(self.top, in_rotor=False))
        generator = self.motion(self.apex, in_rotor=False)
        generator[3:, _GENERATOR] = number("GBRatio") * self.shaft
        self.add(Body(0.0, self.apex, number("GenIner") * along), generator)
        hub = Body(number("HubMass"), self.apex + number("HubCM") * self.shaft, number("HubIner") * along)
        self.add(hub, self.motion(hub.centre, in_rotor=True))
        self.stiffness[_SHAFT, _SHAFT], self.damping[_SHAFT, _SHAFT] = number("DTTorSpr"), number("DTTorDmp")

    def add_blade(self, blade: int) -> None:
        turbine, span = self.deck.turbine, self.span_axis(blade)
        radii, weights = masses.blade_masses(turbine, blade + 1)
        at_apex, at_one_metre = (self.motion(self.apex + r * span, in_rotor=True)[:3] for r in (0, 1))
        motion = at_apex + radii[:, None, None] * (at_one_metre - at_apex)
        if not turbine.beam_blades:
            modes = slice(_BLADES + 3 * blade, _BLADES + 3 * blade + 3)
            out_of_plane, in_plane = self.bend(blade + 1, radii, weights, modes)
            motion[:, :, modes] = np.einsum("i,mn->nim", self.shaft, out_of_plane)
            motion[:, :, modes] += np.einsum("i,mn->nim", np.cross(span, self.shaft), in_plane)
        self.mass += np.einsum("n,nik,nil->kl", weights, motion, motion)

    def bend(self, blade: int, radii: Array, weights: Array, modes: slice) -> tuple[Array, Array]:
        """Adds a blade's modal springs and dampers, and gives each mode's deflections at `radii`."""
        inputs: Inputs = self.deck.turbine.structure[f"BldFile({blade})"]
        stations, length = inputs.table("Stations"), self.deck.turbine.radius - self.number("HubRad")
        grid, step = masses.midpoints(len(radii) - 1), length / (len(radii) - 1)

        def along(column: str) -> Array:
            return np.asarray(np.interp(grid, stations.column("BlFract"), stations.column(column)))

        def integrated(values: Array) -> Array:
            return np.asarray(step * (np.cumsum(values, axis=1) - values / 2))

        terms = [[0, 0, *(inputs[f"Bld{m}Sh({n})"] for n in range(2, 7))] for m in ("Fl1", "Fl2", "Edg")]
        curvature = (
            np.asarray(polynomial.polyval(grid, polynomial.polyder(np.array(terms).T, 2)), dtype=float)
            / length**2
        )
        flap, edge = along("FlpStff") * inputs["AdjFlSt"], along("EdgStff") * inputs["AdjEdSt"]
        tuners = np.sqrt(np.abs([inputs["FlStTunr(1)"], inputs["FlStTunr(2)"], 1.0]))
        alike = np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
        elastic = step * (curvature * [flap, flap, edge]) @ curvature.T * alike * np.outer(tuners, tuners)
        slope, spin = integrated(curvature), self.number("RotSpeed") * math.pi / 30
        tension = spin**2 * np.cumsum((weights * radii)[::-1])[::-1][:-1]
        self.stiffness[modes, modes] = elastic + step * (slope * tension) @ slope.T * alike
        bare = np.sqrt(np.abs(np.diag(elastic)) / np.maximum(integrated(slope) ** 2 @ weights[:-1], 1e-12))
        ratios = np.array([inputs[key] for key in ("BldFlDmp(1)", "BldFlDmp(2)", "BldEdDmp(1)")]) / 100
        self.damping[modes, modes] = elastic * 2 * ratios / np.maximum(bare, 1e-9)

        angle = np.radians(along("StrcTwst") + held_pitch(self.deck)[blade - 1] - np.array([[0], [0], [90]]))

        def deflection(share: Array) -> Array:
            slopes = integrated(curvature * share)
            return np.column_stack([integrated(slopes), step * slopes.sum(axis=1)])

        return deflection(np.cos(angle)), deflection(-np.sin(angle))

    def add_actuators(self) -> None:
        structure, controller = self.deck.turbine.structure, self.deck.controller
        self.mass[_PITCH, _PITCH] = structure.get("PBrIner(1)", 0) + structure.get("BlPIner(1)", 0)
        for column, spring, damper in ((_YAW, "YawSpr", "YawDamp"), (_PITCH, "PitSpr(1)", "PitDamp(1)")):
            if controller:
                self.stiffness[column, column] = controller.servo.get(spring, 0)
                self.damping[column, column] = controller.servo.get(damper, 0)


def _nacelle_and_rotor(deck: Deck) -> tuple[Array, Array, Array]:
    """What they add to the mass, the stiffness and the damping."""
    parts = _Assembly(deck)
    parts.mass, parts.stiffness, parts.damping = np.zeros((3, parts.size, parts.size))
    parts.add_nacelle_and_hub()
    parts.add_actuators()
    for blade in range(deck.turbine.blade_count):
        parts.add_blade(blade)
    return parts.mass, parts.stiffness, parts.damping


_on_the_tower = remembered(
    _nacelle_and_rotor,
    lambda deck: (
        *(deck.turbine, deck.controller, deck.site, deck.simulation, deck.provenance.version),
        *(deck.floater.platform[key] for key in (*REFERENCE, "TowerBsHt")),
    ),
)


def linear_model(deck: Deck) -> LinearModel:
    """The deck's structure. A SubDyn foundation is taken as rigid, and so are BeamDyn's blades."""
    turbine, parts = deck.turbine, _Assembly(deck)
    parts.mass, parts.stiffness, parts.damping = (
        own + more
        for own, more in zip((parts.mass, parts.stiffness, parts.damping), _on_the_tower(deck), strict=True)
    )
    switches = (*MOTION_SWITCHES, *TOWER_SWITCHES, *_HINGES, *_BLADE_SWITCHES * turbine.blade_count)
    ignored = {
        *(MOTION_SWITCHES if deck.simulation["CompSub"] else ()),
        *(_BLADE_SWITCHES if turbine.beam_blades else ()),
        *(("TeetDOF",) if turbine.blade_count != 2 else ()),
    }
    inputs = turbine.structure.merged(deck.floater.platform)
    on = [n for n, key in enumerate(switches) if inputs[key] and key not in ignored and parts.mass[n, n] > 0]
    kept = np.ix_(on, on)
    return LinearModel(
        tuple(switches[n] for n in on),
        parts.mass[kept],
        parts.stiffness[kept],
        parts.damping[kept],
        np.isin(on, (_YAW, _PITCH)),
    )
