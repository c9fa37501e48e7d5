"""The water that moves past a deck's lines. MoorDyn feels no current or wave unless its own file says so."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.wave_grid import grid_extent
from floatdeck.model.mooring.line_water import SEA_STATE, LineWater, Rows, Waves
from floatdeck.model.values import DEFAULT, Inputs, rounded
from floatdeck.physics.hydro.current import current_velocity, has_current

CODE = "current-on-lines"
# Heights crowd toward the seabed, where a one-seventh power is steep. MoorDyn interpolates between 100 at most.
_LEVELS, _CROWDING = 50, 3
_SEA_KEYS = (
    "WaveMod",
    "WaveHs",
    "WaveTp",
    "WaveDir",
    "CurrMod",
    "CurrSSV0",
    "CurrSSDir",
    "CurrNSV0",
    "CurrDIV",
)


def _profile(sea: Inputs, depth: float) -> Rows:
    heights = depth * (np.linspace(0, 1, _LEVELS) ** _CROWDING - 1)
    if sea["CurrNSV0"] and 0 < sea["CurrNSRef"] < depth:  # the kink where the wind's current ends
        heights = np.union1d(heights, [-sea["CurrNSRef"]])
    velocities = current_velocity(sea, depth, heights)
    return tuple(
        (rounded(height, 9), round(float(x), 6) + 0.0, round(float(y), 6) + 0.0)
        for height, (x, y, _) in zip(heights, velocities, strict=True)
    )


def _down_to_seabed(sea: Inputs, depth: float) -> Inputs:
    """Below its grid SeaState repeats the lowest level. Its spacing at the top goes as depth over count squared."""
    reach = float(grid_extent(sea, depth)[2])
    if reach >= depth:
        return sea
    return sea.updated(Z_Depth=DEFAULT, NZ=math.ceil((sea["NZ"] - 1) * math.sqrt(depth / reach)) + 1)


def _waves_that_fit(mooring: Inputs, sea: Inputs) -> tuple[Waves | None, list[Finding]]:
    water = mooring.get("WaterKin")
    waves = water.waves if isinstance(water, LineWater) else None
    if waves is None or not sea["WaveMod"]:
        return None, []
    if waves.series is None:
        return replace(waves, heading=float(sea["WaveDir"])), []
    message = (
        "The wave series of MoorDyn's WaterKin file is of another sea than the hull's, so the lines feel no"
        " waves. For the hull's waves on the lines, set WaterKin to SEASTATE, which needs OpenFAST 4.1."
    )
    return None, [warning("dropped-input", message, mooring.origin("WaterKin"))]


def with_current_on_lines(deck: Deck) -> tuple[Deck, list[Finding]]:
    """The deck with its sea's current on the lines, and no other. Call it once the sea and its grid are final."""
    mooring, sea, depth = deck.mooring, deck.site.sea, deck.site.depth
    if mooring is None or sea is None:
        return deck, []
    flowing = has_current(sea)
    if mooring.kind != "MoorDyn":
        message = (
            "MAP++ has no drag, so the current does not load the lines, in the run or in the prediction."
        )
        return deck, [note(CODE, message, mooring.origin("Lines"))] if flowing else []
    if mooring.get("WaterKin") == SEA_STATE:
        return replace(deck, site=replace(deck.site, sea=_down_to_seabed(sea, depth) if flowing else sea)), []
    waves, notes = _waves_that_fit(mooring, sea)
    current = _profile(sea, depth) if flowing else ()
    if waves:  # with SeaState's waves, MoorDyn takes the current from SeaState too, at these heights
        current = tuple(row[:1] for row in current)
    if not waves and not current:
        return replace(deck, mooring=mooring.without("WaterKin")), notes
    water = LineWater.of(waves, current, mooring.origin("WaterKin"))
    return replace(deck, mooring=mooring.updated(WaterKin=water)), notes


def _sea_of(deck: Deck) -> list[object]:
    return [deck.site.sea and deck.site.sea.get(key) for key in _SEA_KEYS]


def doubts_of_line_water(source: Deck, design: Deck) -> list[Finding]:
    """What became of the source's WaterKin in a design. Waves and current belong to the site, and are not scaled."""
    before, after = (deck.mooring and deck.mooring.get("WaterKin") for deck in (source, design))
    if source.mooring is None or not before:
        return []
    origin = source.mooring.origin("WaterKin")
    if not after:
        message = (
            "The new lines are without the source's WaterKin, so they feel no waves or current. Add it again."
        )
        return [warning("dropped-input", message, origin)]
    if after != before or not isinstance(after, LineWater):
        return []
    changes = []
    if not math.isclose(source.site.depth, design.site.depth):
        changes.append(f"the depth is now {design.site.depth:g} m, not {source.site.depth:g} m")
    if _sea_of(source) != _sea_of(design):
        changes.append("the hull has another sea")
    if after.waves and source.mooring != design.mooring:
        changes.append("the lines lie elsewhere on its grid")
    message = f"MoorDyn's WaterKin file is kept as it was, but {' and '.join(changes)}. Restate it to suit."
    return [warning("untranslated-file", message, origin)] if changes else []
