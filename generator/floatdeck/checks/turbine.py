"""What ElastoDyn, AeroDyn and InflowWind demand, and the tower's frequency."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.checks.ranges import version_of
from floatdeck.formats.syntax.limits import in_words
from floatdeck.model.deck import INITIAL_MOTIONS
from floatdeck.model.findings import Finding, Origin, error, warning
from floatdeck.model.turbine.wind_grid import wind_grid_shortfall
from floatdeck.model.values import Airfoil, Inputs, walk
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.tower_resonance import BAND_MARGIN, resonant_band

_SHAPE_SUM = 0.0015
_PROJECTION = 0.0075  # m by which an aerodynamic node may lie beyond its structure
_TOWER_GAP = 1.0  # m at the top
_BARE_FOOT = 0.3  # of the height; many turbines leave out the foot, which the blades never pass
_SMALL_ANGLE = 15.0
_SHEAR = 0.02  # share by which the hub's wind may differ from the stated one


def geometry(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    inputs = deck.turbine.structure.merged(deck.floater.platform)
    number = inputs.number
    if deck.turbine.hub_height <= deck.turbine.radius and not deck.turbine.beam_blades:
        message = (
            f"The hub is at {deck.turbine.hub_height:.1f} m, which is less than the rotor's radius of"
            f" {deck.turbine.radius:g} m, so OpenFAST stops. Raise TowerHt."
        )
        yield error("heights-out-of-order", message, inputs.origin("TowerHt"))
    blades = range(1, deck.turbine.blade_count + 1)
    if inputs["PitchDOF"] and any(
        inputs.get(f"PBrIner({n})", 0) + inputs.get(f"BlPIner({n})", 0) <= 0 for n in blades
    ):
        message = (
            "PitchDOF is True, but a blade has no inertia in pitch, so the run gives NaN at once. State PBrIner"
            " and BlPIner, and ServoDyn's PitSpr and PitDamp, or set PitchDOF to False."
        )
        yield error("impossible-inertia", message, inputs.origin("PitchDOF"))
    least = number("NacMass") * (number("NacCMxn") ** 2 + number("NacCMyn") ** 2)
    if 0 <= number("NacYIner") < least:
        message = (
            f"NacYIner is {number('NacYIner'):.4g} kg m², less than the {least:.4g} that the nacelle's offset"
            " alone gives. Take it about the yaw axis."
        )
        yield error("impossible-inertia", message, inputs.origin("NacYIner"))
    for key in INITIAL_MOTIONS[3:]:
        old = version_of(deck) < 4.0
        if abs(number(key)) > _SMALL_ANGLE and (old or (deck.floater.potential_flow and key != "PtfmYaw")):
            message = (
                f"{key} starts at {number(key):g}°, beyond the {_SMALL_ANGLE:g}° of small rotations. Start"
                " nearer the equilibrium."
            )
            yield (error if old else warning)("large-initial-angle", message, inputs.origin(key))


def mode_shapes(analysis: Analysis) -> Iterator[Finding]:
    parts = {
        id(part): part
        for part in walk(analysis.deck.turbine.structure)
        if isinstance(part, Inputs) and "Stations" in part
    }
    for part in parts.values():
        for stem in (key.removesuffix("(2)") for key in part.values if key.endswith("Sh(2)")):
            total = sum(part[f"{stem}({power})"] for power in range(2, 7))
            if abs(total - 1) > _SHAPE_SUM:
                message = (
                    f"The terms of {stem} sum to {total:.5g}, and must sum to 1 within {_SHAPE_SUM}. Print"
                    " them with more digits, or divide by the sum."
                )
                yield error("mode-shape-sum", message, part.origin(f"{stem}(2)"))


def airfoils(analysis: Analysis) -> Iterator[Finding]:
    aero = analysis.deck.turbine.aero
    if aero is None or aero.kind != "AeroDyn":
        return
    foils = [foil for foil in aero["AFNames"] if isinstance(foil, Airfoil)]
    for key in ("InCol_Alfa", "InCol_Cl", "InCol_Cd", "InCol_Cm", "InCol_Cpmin"):
        narrow = next((foil for foil in foils if len(foil.polar[0]) < aero[key]), None)
        if narrow and (key != "InCol_Cm" or aero["UseBlCm"]):
            message = (
                f"{key} is {aero[key]}, but the polar in {narrow.name} has {len(narrow.polar[0])} columns, so"
                " OpenFAST stops. Correct the column's number."
            )
            yield error("airfoil-table", message, aero.origin(key))
            return
    needed = ("InCol_Alfa", "InCol_Cl", "InCol_Cd")
    for n, key in enumerate(needed):
        if aero[key] == 0 or aero[key] in [aero[other] for other in needed[:n]]:
            message = (
                f"{key} is {aero[key]}, but the angle of attack, the lift and the drag each need a column of"
                " their own. They are usually 1, 2 and 3."
            )
            yield error("airfoil-table", message, aero.origin(key))
            return
    column = aero["InCol_Alfa"] - 1
    for foil in foils if column >= 0 else ():
        angles = np.array([row[column] for row in foil.polar])
        if (np.diff(angles) <= 0).any():
            message = (
                f"The angles of attack in column {column + 1} of {foil.name} do not rise from row to row, so"
                " OpenFAST stops. Correct the table or InCol_Alfa."
            )
            yield error(
                "airfoil-table", message, aero.origin("InCol_Alfa") if column else Origin(foil.origin.file, 1)
            )
            return
    blades = [aero[f"ADBlFile({n})"] for n in (1, 2, 3)]
    counts = [len(blade.table("Nodes")) for blade in blades if isinstance(blade, Inputs)]
    if len(set(counts)) > 1:
        message = (
            f"The blades have {in_words([str(count) for count in counts])} nodes, and OpenFAST stops unless all"
            " have as many."
        )
        yield error("aero-blade-mismatch", message, aero.origin("ADBlFile(2)"))


def aerodynamic_nodes(analysis: Analysis) -> Iterator[Finding]:
    turbine, aero = analysis.deck.turbine, analysis.deck.turbine.aero
    if aero is None or aero.kind != "AeroDyn":
        return
    foot, top, nodes = (
        analysis.deck.floater.platform.number("TowerBsHt"),
        turbine.structure.number("TowerHt"),
        aero.table("Tower"),
    )
    if aero["TwrPotent"] or aero["TwrShadow"] or aero["TwrAero"]:
        heights = nodes.column("TwrElev") if len(nodes) else np.zeros(1)
        spans = (
            f"AeroDyn's tower spans {heights[0]:g} to {heights[-1]:g} m and ElastoDyn's {foot:g} to {top:g} m"
        )
        origin = (
            nodes.rows[0 if abs(heights[0] - foot) > abs(heights[-1] - top) else -1].origin
            if len(nodes)
            else aero.origin("Tower")
        )
        if (
            len(nodes) < 2
            or (np.diff(heights) <= 0).any()
            or heights[0] < foot - _PROJECTION
            or heights[-1] > top + _PROJECTION
        ):
            yield error(
                "aero-tower-mismatch",
                f"{spans}. Its nodes must rise, and lie on the structure within {_PROJECTION * 1000:g} mm."
                " Correct TwrElev.",
                origin,
            )
        elif top - heights[-1] > _TOWER_GAP or heights[0] > max(
            foot + _BARE_FOOT * (top - foot), turbine.hub_height - turbine.radius
        ):
            yield warning(
                "aero-tower-mismatch",
                f"{spans}, so part of the tower has no aerodynamics. If the table is another deck's, correct"
                " TwrElev.",
                origin,
            )
    blade, length = aero["ADBlFile(1)"], turbine.radius - turbine.structure.number("HubRad")
    if (
        isinstance(blade, Inputs)
        and not turbine.beam_blades
        and (tip := blade.table("Nodes").rows[-1])["BlSpn"] > length + _PROJECTION
    ):
        yield error(
            "aero-blade-mismatch",
            f"AeroDyn's blade is {tip['BlSpn']:g} m long and ElastoDyn's {length:g} m. Make them equal.",
            tip.origin,
        )


def tower_strike(analysis: Analysis) -> Iterator[Finding]:
    turbine, aero = analysis.deck.turbine, analysis.deck.turbine.aero
    if aero is None or aero.kind != "AeroDyn" or not (aero["TwrPotent"] or aero["TwrShadow"]):
        return
    blade, tower, number = aero["ADBlFile(1)"], aero.table("Tower"), turbine.structure.number
    if not isinstance(blade, Inputs) or not len(tower) or not len(nodes := blade.table("Nodes")):
        return
    # The blade points down, and leans downwind by the shaft's tilt and its own cone.
    lean = turbine.shaft_tilt + math.radians(number("PreCone(1)"))
    out, bent = nodes.column("BlSpn") + number("HubRad"), nodes.column("BlCrvAC")
    apex = number("OverHang") * math.cos(turbine.shaft_tilt)
    apart = np.abs(apex + out * math.sin(lean) + bent * math.cos(lean))
    heights = turbine.hub_height - out * math.cos(lean) + bent * math.sin(lean)
    radii = np.interp(heights, tower.column("TwrElev"), tower.column("TwrDiam") / 2, left=0, right=0)
    if (apart < radii).any():
        n = int((apart - radii).argmin())
        message = (
            f"At a height of {heights[n]:.1f} m a blade passes {apart[n]:.2f} m from the tower's axis, where the"
            f" tower's radius is {radii[n]:.2f} m, so OpenFAST stops. Check OverHang, ShftTilt, PreCone and TwrDiam."
        )
        yield error("tower-strike", message, turbine.structure.origin("OverHang"))


def wind(analysis: Analysis) -> Iterator[Finding]:
    inputs, turbine = analysis.deck.site.wind, analysis.deck.turbine
    if inputs is None:
        return
    hub = turbine.hub_height
    if (
        inputs["WindType"] == 1
        and inputs["RefHt"] > 0
        and abs((gain := (hub / inputs["RefHt"]) ** inputs["PLexp"]) - 1) > _SHEAR
    ):
        message = (
            f"RefHt is {inputs['RefHt']:g} m and the hub is at {hub:.1f} m, so the hub's wind is"
            f" {gain - 1:+.0%} off HWindSpeed, which is more than {_SHEAR:.0%}. Set RefHt to the hub's height."
        )
        yield warning("wind-height", message, inputs.origin("RefHt"))
    if inputs["WindType"] == 2 and abs(inputs["RefHt_Uni"] / hub - 1) > 0.1:
        yield warning(
            "wind-height",
            f"RefHt_Uni is {inputs['RefHt_Uni']:g} m and the hub is at {hub:.1f} m; they differ by more than"
            " 10 %. Set it to the hub's height.",
            inputs.origin("RefHt_Uni"),
        )
    if shortfall := wind_grid_shortfall(analysis.deck):
        yield error("wind-grid-too-small", f"{shortfall} Make a larger field.", inputs.origin(shortfall.key))


def tower_frequency(analysis: Analysis) -> Iterator[Finding]:
    if band := resonant_band(analysis):
        span = f"{band.low:.3f} to {band.high:.3f}" if band.low < band.high else f"{band.high:.3f}"
        message = (
            f"The floating tower's first frequency, {1 / (analysis.period('tower') or math.inf):.3f} Hz, is"
            f" within {BAND_MARGIN:.0%} of {band.name} ({span} Hz). Stiffen the tower; in a case, set"
            " tower.stiffen."
        )
        yield warning("tower-resonance", message, analysis.deck.turbine.tower.origin("Stations"))
