"""Properties of mooring lines by nominal diameter (m).

Chain is studless, with the breaking loads of DNV-OS-E302. Mass, stiffness and hydrodynamic coefficients, and all
figures for rope, are those that MoorPy 1.2 publishes; the tests hold them against it.
"""

from __future__ import annotations

import math

from floatdeck.model.values import rounded

GRADES = {"R3": 0.0223, "R4": 0.0274, "R5": 0.0320}
CHAIN_SIZES = (0.040, 0.220)
# Mass, breaking load and stiffness over the diameter squared; volume-equivalent over nominal diameter; Cd, Ca, CaAx.
_ROPES = {
    "wire": (5293.0, 1022e6, 97.1e9, 1.18, 1.021, 1.0, 0.0),
    "polyester": (679.0, 308e6, 14 * 308e6, math.sqrt(4 * 679 / (math.pi * 1380)), 2.021, 1.1, 0.15),
}


def chain_breaking_load(diameter: float, grade: str) -> float:
    """The minimum breaking load (N) of chain of this nominal diameter (m) and grade."""
    millimetres = 1000 * diameter
    return 1000 * GRADES[grade] * millimetres**2 * (44 - 0.08 * millimetres)


def chain_diameter(mass: float) -> float:
    """Nominal diameter of the chain that has this mass per metre."""
    return math.sqrt(mass / 20.0e3)


def chain(diameter: float) -> dict[str, float]:
    """The columns of a line type."""
    sizes = {
        "Diam": 1.8 * diameter,
        "MassDen": 20.0e3 * diameter**2,
        "EA": (85.6e9 - 3.93e7 * diameter) * diameter**2,
    }
    return {
        **{key: rounded(value, 6) for key, value in sizes.items()},
        "Cd": 1.333,
        "Ca": 1.0,
        "CdAx": 0.639,
        "CaAx": 0.5,
    }


def rope_breaking_load(material: str, diameter: float) -> float:
    """The minimum breaking load (N) of wire or polyester rope of this nominal diameter (m)."""
    return _ROPES[material][1] * diameter**2


def rope(material: str, diameter: float) -> dict[str, float]:
    """The columns of a MoorDyn line type (SI) for wire or polyester rope of this nominal diameter (m)."""
    mass, _, stiffness, bulk, drag, added, axial = _ROPES[material]
    sizes = {"Diam": bulk * diameter, "MassDen": mass * diameter**2, "EA": stiffness * diameter**2}
    return {
        **{key: rounded(value, 6) for key, value in sizes.items()},
        "Cd": drag,
        "Ca": added,
        "CdAx": 0.0,
        "CaAx": axial,
    }
