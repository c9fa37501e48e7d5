"""Cp and Ct of a rotor from its blades, by blade-element momentum theory (Ning 2014)."""

from __future__ import annotations

import math

import numpy as np

from floatdeck.model.deck import Turbine
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import Airfoil, Array, Inputs

_PITCH = np.radians(np.arange(-2.0, 34.0, 2.0))
_RATIOS = np.arange(2.0, 13.0, 0.75)


def blade_sections(turbine: Turbine) -> tuple[Array, Array, Array, Array, list[Array]] | None:
    """Radius, width, chord, twist and polar of each section, or None where a file is missing."""
    aero = turbine.aero
    if aero is None:
        return None
    if aero.kind == "AeroDyn14":
        nodes, foils, columns = aero.table("Nodes"), aero["FoilNm"], [0, 1, 2]
        radius, width, chord, twist, which = (
            nodes.column(c) for c in ("RNodes", "DRNodes", "Chord", "AeroTwst", "NFoil")
        )
    elif isinstance(aero["ADBlFile(1)"], Inputs):
        nodes, foils = aero["ADBlFile(1)"].table("Nodes"), aero["AFNames"]
        columns = [aero[f"InCol_{name}"] - 1 for name in ("Alfa", "Cl", "Cd")]
        span, chord, twist, which = (nodes.column(c) for c in ("BlSpn", "BlChord", "BlTwist", "BlAFID"))
        radius = span + turbine.structure.number("HubRad")
        width = np.diff(np.concatenate([span[:1], (span[1:] + span[:-1]) / 2, span[-1:]]))
    else:
        return None
    used = [foils[int(n) - 1] if 1 <= n <= len(foils) else None for n in which]
    if not all(
        isinstance(foil, Airfoil) and 0 <= min(columns) <= max(columns) < len(foil.polar[0]) for foil in used
    ):
        return None
    return (
        radius,
        width,
        chord,
        np.radians(twist),
        [np.array(foil.polar)[:, columns].T for foil in used if foil],
    )


def _induction(
    phi: Array, normal: Array, tangential: Array, solidity: float, loss: Array
) -> tuple[Array, Array]:
    """1 / (1 - a) and k', with Buhl's correction for a heavily loaded section."""
    k = solidity * normal / (4 * loss * np.sin(phi) ** 2)
    g1, g2, g3 = (
        2 * loss * k - (10 / 9 - loss),
        2 * loss * k - loss * (4 / 3 - loss),
        2 * loss * k - (25 / 9 - 2 * loss),
    )
    heavy = (g1 - np.sqrt(np.abs(g2))) / np.where(np.abs(g3) < 1e-9, 1e-9, g3)
    inverse = np.where(k <= 2 / 3, 1 + k, 1 / np.maximum(1 - heavy, 1e-6))
    return inverse, solidity * tangential / (4 * loss * np.sin(phi) * np.cos(phi))


def performance(turbine: Turbine, pitch: Array = _PITCH, ratios: Array = _RATIOS) -> Performance | None:
    """The table of a rigid, coned rotor in uniform wind, or None if the deck lacks its blades."""
    sections = blade_sections(turbine)
    if sections is None:
        return None
    tip, hub, count = turbine.radius, turbine.structure.number("HubRad"), turbine.blade_count
    cone = math.cos(math.radians(turbine.structure.number("PreCone(1)")))
    thrust, power = np.zeros((2, len(ratios), len(pitch)))
    for radius, width, chord, twist, polar in zip(*sections, strict=True):
        if not hub + 1e-3 < radius < tip - 1e-3:
            continue
        local = ratios[:, None] * radius / tip
        low, high = np.full_like(thrust, 1e-4), np.full_like(thrust, np.pi / 2 - 1e-4)
        for _ in range(24):
            phi = (low + high) / 2
            sin, cos = np.sin(phi), np.cos(phi)
            lift, drag = (
                np.interp(np.degrees(phi - twist - pitch), polar[0], values) for values in polar[1:]
            )
            normal, tangential = lift * cos + drag * sin, lift * sin - drag * cos
            losses = ((tip - radius) / radius, (radius - hub) / max(hub, 1e-6))
            loss = np.prod([2 / np.pi * np.arccos(np.exp(-count / 2 * gap / sin)) for gap in losses], axis=0)
            inverse, swirl = _induction(phi, normal, tangential, count * chord / (2 * np.pi * radius), loss)
            short = sin * inverse - cos * (1 - swirl) / local < 0
            low, high = np.where(short, phi, low), np.where(short, high, phi)
        load = count * chord * width * cone**3 / (inverse * sin) ** 2 / (np.pi * tip**2)
        thrust += load * normal
        power += load * tangential * local
    return Performance(pitch, ratios, power, thrust)
