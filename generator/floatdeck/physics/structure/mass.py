"""The mass of each part of a floating turbine, summed as OpenFAST sums it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import CENTRE, INERTIAS, Deck, Turbine
from floatdeck.model.hull.members import FillGroup, fill_groups
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.structure.rigid_body import Body, rotation


@dataclass(frozen=True, eq=False)
class Masses:
    """Positions are from the still-water origin, with the platform at rest."""

    platform: Body
    fill: Body
    dampers: Body
    tower: Body
    top: Body  # rotor, nacelle and yaw bearing

    @property
    def floater(self) -> Body:
        """Platform, the fluid in filled members, and platform dampers."""
        return Body.joined((self.platform, self.fill, self.dampers))

    @property
    def turbine(self) -> Body:
        """Tower and rotor-nacelle assembly."""
        return Body.joined((self.tower, self.top))

    @property
    def total(self) -> Body:
        """Floater and turbine, without the mooring."""
        return Body.joined((self.floater, self.turbine))


def midpoints(count: int) -> Array:
    """The centres of `count` equal elements, as fractions of the whole length."""
    return np.asarray((np.arange(count) + 0.5) / count, dtype=float)


def tower_foot(deck: Deck) -> Array:
    """The position of the tower base (m)."""
    return np.array([deck.floater.platform.number(key) for key in ("PtfmRefxt", "PtfmRefyt", "TowerBsHt")])


def tower_length(deck: Deck) -> float:
    """From the tower base to the tower top (m)."""
    length = deck.turbine.structure.number("TowerHt") - deck.floater.platform.number("TowerBsHt")
    if length <= 0:
        raise Unmodelled(
            "the tower's base is not below its top", *deck.floater.platform.origin("TowerBsHt"), "TowerBsHt"
        )
    return length


def tower_property(tower: Inputs, column: str, factor: str, fractions: Array) -> Array:
    """A column of the tower's stations at `fractions` of its height, times the adjustment factor `factor`."""
    stations = tower.table("Stations")
    return np.asarray(
        tower.number(factor) * np.interp(fractions, stations.column("HtFract"), stations.column(column))
    )


def tower_masses(deck: Deck) -> tuple[Array, Array]:
    """Height fractions and masses: ElastoDyn's equal elements, then any point masses and dampers."""
    tower, length = deck.turbine.tower, tower_length(deck)
    fractions = midpoints(deck.turbine.structure["TwrNodes"])
    masses = tower_property(tower, "TMassDen", "AdjTwMa", fractions) * length / len(fractions)
    extra = [(row["TwCMassHtFract"], row["TwCMass"]) for row in tower.table("PointMasses")]
    extra += [(damper["StC_P_Z"] / length, damper_mass(damper)) for damper in _dampers(deck, "TStCfiles")]
    return np.append(fractions, [place for place, _ in extra]), np.append(masses, [mass for _, mass in extra])


def _dampers(deck: Deck, key: str) -> tuple[Inputs, ...]:
    found: tuple[Inputs, ...] = deck.controller.servo[key] if deck.controller else ()
    return found


def damper_mass(damper: Inputs) -> float:
    """The mass whose weight a structural controller passes to its part (kg), as in StrucCtrl.f90."""
    match damper["StC_DOF_MODE"]:
        case 1:
            # A mass bears on its track whether it moves or not. Along the track only its spring holds it.
            return sum(damper.number(f"StC_{axis}_M") for axis in ("XYZ" if damper["StC_Z_DOF"] else "XY"))
        case 2 | 3:
            return damper.number("StC_Omni_M")
        case 5:
            # OpenFAST passes on the weight of the level part of a liquid column, and not of its upright parts.
            return sum(
                math.prod(damper.number(f"{key}_{axis}") for key in ("rho", "area", "B"))
                / (damper.number(f"area_ratio_{axis}") or 1)
                for axis in "XY"
            )
    return 0.0


def _placed(damper: Inputs, origin: Array) -> Body:
    return Body.point(
        damper_mass(damper), origin + np.array([damper.number(f"StC_P_{axis}") for axis in "XYZ"])
    )


def _beam_blade(blade: Inputs) -> tuple[Array, Array]:
    points = np.column_stack([blade.table("KeyPoints").column(f"kp_{axis}r") for axis in "xyz"])
    arc = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    sections, fractions = np.array(blade["BldFile"]["Sections"]), midpoints(200)
    masses = np.interp(fractions, sections[:, 0], sections[:, 37]) * arc[-1] / len(fractions)
    return np.interp(fractions * arc[-1], arc, points[:, 2]), masses


def blade_masses(turbine: Turbine, blade: int) -> tuple[Array, Array]:
    """Distances from the rotor apex (m) and masses (kg) along one blade, counted from 1."""
    structure, root = turbine.structure, turbine.structure.number("HubRad")
    if turbine.beam_blades:
        spans, masses = _beam_blade(turbine.beam_blades[blade - 1])
        return root + spans, masses
    inputs: Inputs = structure[f"BldFile({blade})"]
    stations, fractions, length = (
        inputs.table("Stations"),
        midpoints(structure["BldNodes"]),
        turbine.radius - root,
    )
    density = inputs.number("AdjBlMs") * np.interp(
        fractions, stations.column("BlFract"), stations.column("BMassDen")
    )
    masses = np.append(density * length / len(fractions), structure.number(f"TipMass({blade})"))
    return np.append(root + fractions * length, turbine.radius), masses


def shaft_axis(turbine: Turbine) -> Array:
    """Downwind along the shaft, in the platform's axes."""
    along = np.array([math.cos(turbine.shaft_tilt), 0.0, math.sin(turbine.shaft_tilt)])
    return np.asarray(rotation((0, 0, math.radians(turbine.structure.number("NacYaw")))) @ along)


def apex(deck: Deck) -> Array:
    """The position of the rotor apex (m)."""
    number = deck.turbine.structure.number
    above = np.array([0, 0, tower_length(deck) + number("Twr2Shft")])
    return np.asarray(tower_foot(deck) + above + number("OverHang") * shaft_axis(deck.turbine))


def _rotor(deck: Deck) -> Body:
    """Hub and blades, averaged over a turn."""
    turbine, number = deck.turbine, deck.turbine.structure.number
    axis, centre = shaft_axis(turbine), apex(deck)
    along = np.outer(axis, axis)
    parts = [Body(number("HubMass"), centre + number("HubCM") * axis, number("HubIner") * along)]
    dampers = _dampers(deck, "BStCfiles")
    for blade in range(1, turbine.blade_count + 1):
        radii, masses = blade_masses(turbine, blade)
        radii = np.append(radii, [number("HubRad") + damper["StC_P_Z"] for damper in dampers])
        masses = np.append(masses, [damper_mass(damper) for damper in dampers])
        cone = math.radians(number(f"PreCone({blade})"))
        polar = float(masses @ (radii * math.cos(cone)) ** 2)
        parts.append(
            Body.of_points(
                masses, centre + np.outer(radii * math.sin(cone), axis), polar * (np.eye(3) + along) / 2
            )
        )
    return Body.joined(parts)


def drivetrain_inertia(deck: Deck) -> float:
    """Rotor and generator about the slow shaft (kg m²)."""
    axis, number = shaft_axis(deck.turbine), deck.turbine.structure.number
    return float(axis @ _rotor(deck).inertia @ axis) + number("GBRatio") ** 2 * number("GenIner")


def tower_top(deck: Deck) -> Body:
    """The rotor-nacelle assembly with yaw bearing and nacelle dampers, as one rigid body."""
    number = deck.turbine.structure.number
    top = tower_foot(deck) + np.array([0, 0, tower_length(deck)])
    offset = np.array([number(f"NacCM{axis}n") for axis in "xyz"])
    own = number("NacYIner") - number("NacMass") * float(offset[:2] @ offset[:2])
    nacelle = Body(
        number("NacMass"),
        top + rotation((0, 0, math.radians(number("NacYaw")))) @ offset,
        np.diag([0, 0, own]),
    )
    dampers = (_placed(damper, top) for damper in _dampers(deck, "NStCfiles"))
    return Body.joined((Body.point(number("YawBrMass"), top), nacelle, _rotor(deck), *dampers))


def platform_body(platform: Inputs) -> Body:
    """ElastoDyn's platform mass, CoG and inertia as a rigid body."""
    xx, yy, zz, xy, yz, xz = (platform.number(key) for key in INERTIAS)
    centre = np.array([platform.number(key) for key in CENTRE])
    return Body(platform.number("PtfmMass"), centre, np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]))


def fill_body(group: FillGroup) -> Body:
    """The fluid in one of HydroDyn's fill groups, taken as rigid."""
    parts = []
    for member in group.members:
        volumes, centres, widths = member.fill(group.level)
        masses = group.density * volumes
        a, b = masses @ widths**2 / (12 if member.rectangular else 16)
        parts.append(Body.of_points(masses, centres, member.axes.T @ np.diag([b, a, a + b]) @ member.axes))
    return Body.joined(parts)


def turbine_masses(deck: Deck) -> tuple[Body, Body]:
    """The tower, and all that it carries."""
    fractions, masses = tower_masses(deck)
    positions = tower_foot(deck) + np.outer(fractions * tower_length(deck), [0, 0, 1])
    return Body.of_points(masses, positions), tower_top(deck)


def masses_of(deck: Deck) -> Masses:
    """The mass, CoG and inertia of each part of the deck. Raises `Unmodelled` for SubDyn or furling."""
    hydro, simulation = deck.floater.hydro, deck.simulation
    if simulation["CompSub"]:
        raise Unmodelled(
            "the hull's mass is in a SubDyn or ExtPtfm file, which floatdeck does not model",
            *simulation.origin("CompSub"),
            "CompSub",
        )
    if deck.turbine.structure["Furling"]:
        raise Unmodelled(
            "floatdeck does not model a furling turbine", *deck.turbine.structure.origin("Furling"), "Furling"
        )
    groups = fill_groups(hydro, deck.site.water_density) if hydro else []
    reference = np.array([*tower_foot(deck)[:2], deck.floater.platform.number("PtfmRefzt")])
    dampers = Body.joined(_placed(damper, reference) for damper in deck.floater.dampers)
    fill = Body.joined(fill_body(group) for group in groups)
    return Masses(platform_body(deck.floater.platform), fill, dampers, *turbine_masses(deck))
