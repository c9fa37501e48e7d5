"""The box in which waves are computed, and what it must hold."""

from __future__ import annotations

import math

import numpy as np

from floatdeck.model.hull.members import members
from floatdeck.model.values import DEFAULT, Array, Inputs

GRID_KEYS = ("X_HalfWidth", "Y_HalfWidth", "Z_Depth", "NX", "NY", "NZ")
_POINTS_PER_WAVELENGTH = 12  # linear interpolation then loses at most 3.4 % of a crest
_MOTION_ALLOWANCE = 5.0  # m
_SPACING_RANGE = (5.0, 20.0)  # m; memory grows as the inverse square of the spacing


def follows_drift(hydro: Inputs) -> bool:
    return bool(hydro["WaveDisp"] == 1 or hydro["ExctnDisp"] > 0)


def needed_extent(hydro: Inputs, drift: float = 0.0) -> Array:
    """The x and y half-widths and the depth at which OpenFAST samples the waves (m)."""
    points = [np.zeros(3), *(end for member in members(hydro) for end in member.ends)]
    if hydro["PotMod"] == 1 and hydro["ExctnDisp"] > 0:
        points += list(np.array([hydro["PtfmRefxt"], hydro["PtfmRefyt"], [0] * hydro["NBody"]]).T)
    spread = np.array(points)
    reach = np.abs(spread[:, :2]).max(axis=0) + (drift if follows_drift(hydro) else 0.0)
    return np.array([*reach, -spread[:, 2].min()])


def grid_extent(sea: Inputs, depth: float) -> Array:
    reach = depth if sea["Z_Depth"] == DEFAULT else sea["Z_Depth"]
    return np.array([sea["X_HalfWidth"], sea["Y_HalfWidth"], reach], dtype=float)


def with_fitted_grid(sea: Inputs, hydro: Inputs, depth: float, drift: float = 0.0) -> Inputs:
    """The sea with a grid that holds the hull and the output points. A grid that does so is kept."""
    needed = needed_extent(hydro, drift)
    for count, prefix, axes in (("NWaveElev", "WaveElev", "xy"), ("NWaveKin", "WaveKin", "xyz")):
        for n, axis in enumerate(axes if sea.get(count) else ""):
            needed[n] = np.abs(sea.array(f"{prefix}{axis}i")[: sea[count]]).max(initial=needed[n])
    radius = max((float(member.widths.max()) / 2 for member in members(hydro)), default=0.0)
    needed[:2] += radius
    needed[2] = min(needed[2], depth)
    if all(key in sea for key in GRID_KEYS):
        extent = grid_extent(sea, depth)
        if (extent >= needed).all() and extent[2] <= depth:
            return sea
    wavelength = 9.81 * sea.number("WaveTp") ** 2 / (2 * math.pi)
    spacing = float(np.clip(wavelength / _POINTS_PER_WAVELENGTH, *_SPACING_RANGE))
    x, y, z = (math.ceil(reach + _MOTION_ALLOWANCE) for reach in needed)
    return sea.updated(
        X_HalfWidth=x,
        Y_HalfWidth=y,
        Z_Depth=z if z < depth else DEFAULT,
        NX=math.ceil(x / spacing) + 1,
        NY=math.ceil(y / spacing) + 1,
        NZ=int(np.clip(math.ceil(2 * math.sqrt(min(z, depth))), 8, 30)),
    )
