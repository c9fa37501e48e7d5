"""A steady current, and its mean drag on the members."""

from __future__ import annotations

import math

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.values import DEFAULT, Array, Inputs
from floatdeck.physics.hydro.strip_theory import Strips

SPEEDS = ("CurrSSV0", "CurrNSV0", "CurrDIV")


def has_current(sea: Inputs | None) -> bool:
    if sea is None or not sea.get("CurrMod"):
        return False
    return sea["CurrMod"] != 1 or any(sea[key] for key in SPEEDS)


def current_velocity(sea: Inputs, depth: float, heights: Array) -> Array:
    """The water's velocity (m/s) at heights above still water, a row for each: SeaState's three profiles, summed."""
    if sea["CurrMod"] not in (0, 1):
        raise Unmodelled("floatdeck models the standard current alone", *sea.origin("CurrMod"), "CurrMod")
    velocity = np.zeros((len(heights), 3))
    if not has_current(sea):
        return velocity
    wet = (heights >= -depth) & (heights <= 0)
    z = np.clip(heights, -depth, 0)
    reach = sea.number("CurrNSRef")
    profiles = (
        (
            sea.number("CurrSSV0") * (1 + z / depth) ** (1 / 7),
            sea["WaveDir"] if sea["CurrSSDir"] == DEFAULT else sea["CurrSSDir"],
        ),
        (sea.number("CurrNSV0") * (np.maximum(1 + z / reach, 0) if reach > 0 else 0 * z), sea["CurrNSDir"]),
        (np.full_like(z, sea.number("CurrDIV")), sea["CurrDIDir"]),
    )
    for speeds, heading in profiles:
        angle = math.radians(heading)
        velocity += np.outer(speeds * wet, [math.cos(angle), math.sin(angle), 0.0])
    return velocity


def current_load(strips: Strips, sea: Inputs | None) -> Array:
    """Mean force (N) and moment (N m) of the sea's current, in earth axes about the platform's reference point.

    The hull is taken undisplaced and the water without waves. Only members feel a current: a hull of
    potential flow alone gets none, in OpenFAST too. Drag on the mooring lines is not counted.
    """
    if sea is None or not has_current(sea):
        return np.zeros(6)
    return strips.steady_drag(lambda heights: current_velocity(sea, strips.site.depth, heights))
