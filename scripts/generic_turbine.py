"""A three-bladed turbine of our own, sized to published figures. It stands in for the real one; it is no copy of it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from generic_settings import inputs_of
from scipy.linalg import eigh

from floatdeck.model.deck import Turbine
from floatdeck.model.values import Airfoil, Array, Inputs, Table, rounded
from floatdeck.physics.structure.mass import midpoints

Spec = dict[str, Any]
_DESIGN_ANGLE, _ZERO_LIFT, _SLOPE, _STALL = 5.0, -4.0, 0.112, 11.0  # degrees, and lift per degree
_ROOT = 0.024  # hub radius over rotor radius
_MATERIALS = {
    "steel": (8500.0, 210e9),
    "concrete": (2500.0, 35e9),
}  # steel's density allows for flanges and paint
_TOP_WALL = 0.7  # of the wall at the foot
_FLAP, _EDGE = 3.4, 5.3  # first frequencies of a blade, over rated rotor speed
_FRACTIONS = np.linspace(0, 1, 21)


def _column(values: Array, digits: int = 6) -> list[float]:
    return [rounded(float(value), digits) for value in values]


def _airfoil(name: str, angles: Array, lift: Array, drag: Array) -> Airfoil:
    polar = tuple(
        (float(a), round(float(cl), 4) + 0.0, round(float(cd), 4))
        for a, cl, cd in zip(angles, lift, drag, strict=True)
    )
    head = (
        f'! An analytic polar of floatdeck\'s generic blade: {name}\n"default"  InterpOrd   ! Linear\n1 '
        ' NonDimArea  ! Unused\n0  NumCoords   ! No outline\n"unused"  BL_file  ! No boundary layer\n1 '
        " NumTabs     ! One table\n5  Re          ! In millions\n0  Ctrl        ! No flap\nFalse  InclUAdata"
        f"  ! Steady only\n{len(polar)}  NumAlf     ! Rows of angle (deg), lift and drag\n"
    )
    return Airfoil(
        f"{name}.dat", (head + "".join(f"{a:g} {cl:g} {cd:g}\n" for a, cl, cd in polar)).encode(), polar=polar
    )


def airfoils() -> tuple[Airfoil, Airfoil]:
    """A cylinder, and a profile with a straight lift curve that fades into a flat plate's beyond stall."""
    angles = np.unique(np.concatenate([np.arange(-180, 181, 10), np.arange(-30, 31)])).astype(float)
    attached = np.exp(-((np.maximum(np.abs(angles + 1.5) - _STALL - 1.5, 0) / 9) ** 2))
    line = np.clip(angles, -_STALL - 3, _STALL + 1) - _ZERO_LIFT
    lift = attached * _SLOPE * line + (1 - attached) * np.sin(np.radians(2 * angles))
    drag = attached * (0.0065 + 4e-5 * line**2) + (1 - attached) * (
        0.03 + 1.5 * np.sin(np.radians(angles)) ** 2
    )
    return _airfoil("root", np.array([-180.0, 0, 180]), np.zeros(3), np.full(3, 0.5)), _airfoil(
        "profile", angles, lift, drag
    )


def tip_speed_ratio(spec: Spec) -> float:
    """High enough that the rotor is at rated speed before rated wind."""
    return round(max(7.5, spec["tip_speed_m_s"] / 10.5), 2)


def _planform(spec: Spec, induction: float) -> tuple[Array, Array]:
    """Chord and twist that give one axial induction along the blade, cut back toward the root."""
    radius, share = spec["radius_m"], _ROOT + (1 - _ROOT) * _FRACTIONS
    local = tip_speed_ratio(spec) * np.maximum(share, 0.22)
    inflow = np.arctan((1 - induction) / (local + induction * (1 - induction) / local))
    lift = _SLOPE * (_DESIGN_ANGLE - _ZERO_LIFT)
    chord = (
        8
        * np.pi
        * radius
        * np.maximum(share, 0.22)
        * induction
        * np.sin(inflow)
        * np.tan(inflow)
        / (3 * lift * (1 - induction))
    )
    chord = np.minimum(chord, radius * np.interp(share, [_ROOT, 0.2], [0.055, 0.08])) * np.interp(
        share, [0.9, 1], [1, 0.55]
    )
    return chord, np.degrees(inflow) - _DESIGN_ANGLE


def _blade_structure(spec: Spec, twist: Array, title: str) -> Inputs:
    length, grid = spec["radius_m"] * (1 - _ROOT), midpoints(200)
    density, stiffness = (
        (1 - 0.97 * _FRACTIONS) ** 1.2 * (1 + 0.6 * np.exp(-15 * _FRACTIONS)),
        (1 - 0.93 * _FRACTIONS) ** 3.3,
    )
    density *= 1e3 * spec["blade_t"] / (length * np.interp(midpoints(17), _FRACTIONS, density).mean())
    powers = np.arange(2, 7)[:, None]
    shapes, curvatures = grid**powers, powers * (powers - 1) * grid ** (powers - 2) / length**2
    squares, vectors = eigh(
        curvatures * np.interp(grid, _FRACTIONS, stiffness) @ curvatures.T,
        shapes * np.interp(grid, _FRACTIONS, density) @ shapes.T,
    )
    speed = spec["tip_speed_m_s"] / spec["radius_m"]
    flap, edge = (_column(stiffness * (multiple * speed) ** 2 / squares[0]) for multiple in (_FLAP, _EDGE))
    stations = Table.from_columns(
        BlFract=_column(_FRACTIONS),
        StrcTwst=_column(twist, 4),
        BMassDen=_column(density),
        FlpStff=flap,
        EdgStff=edge,
    )
    terms = {
        f"Bld{name}Sh({power})": round(float(term), 5)
        for name, mode in (("Fl1", 0), ("Fl2", 1), ("Edg", 0))
        for power, term in enumerate(vectors[:, mode] / vectors[:, mode].sum(), 2)
    }
    return inputs_of("ElastoDynBlade", title, {"Stations": stations, **terms})


def _tower(tower: Spec, top: float, title: str) -> tuple[Inputs, Table]:
    """A tapered tube with the published mass, and its outline for the wind."""
    density, modulus = _MATERIALS[tower.get("material", "steel")]
    fractions = _FRACTIONS[::2]
    diameter = np.interp(fractions, [0, 1], tower["diameters_m"])
    area = diameter * np.interp(fractions, [0, 1], [1, _TOP_WALL])
    area *= (
        1e3
        * tower["mass_t"]
        / (density * (top - tower["foot_m"]) * np.interp(midpoints(20), fractions, area).mean())
    )
    stiffness = _column(modulus * area * (diameter**2 - 2 * area / np.pi) / 8)
    stations = Table.from_columns(
        HtFract=_column(fractions), TMassDen=_column(density * area), TwFAStif=stiffness, TwSSStif=stiffness
    )
    heights = [round(float(z), 4) for z in np.interp(fractions, [0, 1], [tower["foot_m"], top])]
    others = {
        name: [value] * len(heights)
        for name, value in (("TwrCd", 0.6), ("TwrTI", 0.1), ("TwrCb", 0), ("TwrCp", 0), ("TwrCa", 0))
    }
    return inputs_of("ElastoDynTower", title, {"Stations": stations}), Table.from_columns(
        TwrElev=heights, TwrDiam=_column(diameter), **others
    )


def generic_turbine(spec: Spec, tower: Spec, induction: float, title: str) -> Turbine:
    """The nacelle's proportions are the NREL 5 MW's, at this radius. `induction` sets the thrust."""
    radius, gear = spec["radius_m"], spec["gear_ratio"]
    size, speed = radius / 63, spec["tip_speed_m_s"] / radius
    shaft, overhang = rounded(1.96 * size, 4), rounded(-5.02 * size, 4)
    top = round(spec["hub_height_m"] - shaft - overhang * math.sin(math.radians(-5)), 4)
    chord, twist = _planform(spec, induction)
    name = f"Generic {spec['rating_mw']} MW turbine of floatdeck"
    tower_inputs, outline = _tower(tower, top, title)
    torque = 1e6 * spec["rating_mw"] / speed
    reals = {
        **{
            "TipRad": radius,
            "HubRad": _ROOT * radius,
            "OverHang": overhang,
            "ShftTilt": -5,
            "Twr2Shft": shaft,
            "RotSpeed": speed * 30 / math.pi,
        },
        **{
            "NacCMxn": 1.9 * size,
            "NacCMzn": 1.75 * size,
            "HubMass": 1e3 * spec["hub_t"],
            "NacMass": 1e3 * spec["nacelle_t"],
        },
        **{
            "HubIner": 2e3 * spec["hub_t"] * size**2,
            "NacYIner": 10.9e3 * spec["nacelle_t"] * size**2,
            "GBRatio": gear,
        },
        **{
            "GenIner": 21e3 * spec["nacelle_t"] * size**2 / gear**2,
            "DTTorSpr": 200 * torque,
            "DTTorDmp": 1.5 * torque,
        },
    }
    blade = _blade_structure(spec, twist, name)
    per_blade = {
        f"{key}({n})": value for key, value in (("PreCone", -2.5), ("BldFile", blade)) for n in (1, 2, 3)
    }
    structure = inputs_of(
        "ElastoDyn",
        title,
        {
            **{key: rounded(value, 6) for key, value in reals.items()},
            **per_blade,
            "TowerHt": top,
            "TwrFile": tower_inputs,
        },
    )
    flat = {
        column: [0] * len(chord)
        for column in (
            "BlCrvAC",
            "BlSwpAC",
            "BlCrvAng",
            "BlCb",
            "BlCenBn",
            "BlCenBt",
            "BlCpn",
            "BlCpt",
            "BlCan",
            "BlCat",
            "BlCam",
        )
    }
    spans = [math.floor(1e4 * float(f) * (radius - structure["HubRad"])) / 1e4 for f in _FRACTIONS]
    nodes = Table.from_columns(
        BlSpn=spans,
        BlTwist=_column(twist, 4),
        BlChord=_column(chord, 4),
        BlAFID=[1 + int(f > 0.12) for f in _FRACTIONS],
        **flat,
    )
    shape = Inputs("AeroDynBlade", {"Nodes": nodes}, name)
    aero = inputs_of(
        "AeroDyn",
        name,
        {"AFNames": airfoils(), "Tower": outline, **{f"ADBlFile({n})": shape for n in (1, 2, 3)}},
    )
    return Turbine(structure, aero)
