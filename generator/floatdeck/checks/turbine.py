"""What ElastoDyn, AeroDyn and InflowWind demand, and the tower's frequency."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.checks.strip_theory import version_of
from floatdeck.model.deck import INERTIAS, INITIAL_MOTIONS
from floatdeck.model.findings import Finding, error, warning
from floatdeck.model.turbine.wind_grid import wind_grid_shortfall
from floatdeck.model.values import DEFAULT, Inputs, walk
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.tower_resonance import BAND_MARGIN, resonant_band

_SHAPE_SUM = 0.0015
_PROJECTION = 0.0075  # m by which an aerodynamic node may lie beyond its structure
_TOWER_GAP = 1.0  # m
_SMALL_ANGLE = 15.0
_SHEAR = 0.02  # share by which the hub's wind may differ from the stated one


def geometry(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    inputs = deck.turbine.structure.merged(deck.floater.platform)
    number = inputs.number
    for lower, upper in (("PtfmCMzt", "TowerBsHt"), ("PtfmRefzt", "TowerBsHt"), ("TowerBsHt", "TowerHt")):
        if number(lower) > number(upper) or (upper == "TowerHt" and number(lower) == number(upper)):
            yield error(
                "heights-out-of-order",
                f"{lower} is {number(lower):g} m, above {upper}, {number(upper):g} m. Correct one of them.",
                inputs.origin(lower),
            )
    if deck.turbine.hub_height <= deck.turbine.radius:
        message = (
            f"The hub is at {deck.turbine.hub_height:.1f} m, less than the blades' {deck.turbine.radius:g} m."
            " Raise TowerHt."
        )
        yield error("heights-out-of-order", message, inputs.origin("TowerHt"))
    for key in ("PtfmMass", *INERTIAS[:3], "HubMass", "NacMass", "YawBrMass", "HubIner", "GenIner"):
        if number(key) < 0:
            yield error(
                "impossible-inertia",
                f"{key} is {number(key):g} and may not be negative. Correct it.",
                inputs.origin(key),
            )
    least = number("NacMass") * (number("NacCMxn") ** 2 + number("NacCMyn") ** 2)
    if number("NacYIner") < least:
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
                " nearer the rest position."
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
        column = "HtFract" if part.kind == "ElastoDynTower" else "BlFract"
        fractions = part.table("Stations").column(column)
        if len(fractions) > 1 and (
            fractions[0] != 0 or fractions[-1] != 1 or (np.diff(fractions) <= 0).any()
        ):
            message = (
                f"{column} runs from {fractions[0]:g} to {fractions[-1]:g}, and must rise strictly from 0 to"
                " 1. Correct the table."
            )
            yield error("stations-out-of-order", message, part.table("Stations").rows[0].origin)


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
        elif max(heights[0] - foot, top - heights[-1]) > _TOWER_GAP:
            yield warning(
                "aero-tower-mismatch",
                f"{spans} (over {_TOWER_GAP:g} m apart). Is it another deck's tower? Correct TwrElev.",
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
            f" {gain - 1:+.0%} off HWindSpeed (over {_SHEAR:.0%}). Set RefHt to the hub's height."
        )
        yield warning("wind-height", message, inputs.origin("RefHt"))
    if inputs["WindType"] == 2 and abs(inputs["RefHt_Uni"] / hub - 1) > 0.1:
        yield warning(
            "wind-height",
            f"RefHt_Uni is {inputs['RefHt_Uni']:g} m and the hub is at {hub:.1f} m (over 10 % apart). Set it"
            " to the hub's height.",
            inputs.origin("RefHt_Uni"),
        )
    if shortfall := wind_grid_shortfall(analysis.deck):
        yield error("wind-grid-too-small", f"{shortfall} Make a larger field.", inputs.origin(shortfall.key))


def outputs(analysis: Analysis) -> Iterator[Finding]:
    deck, structure, aero = analysis.deck, analysis.deck.turbine.structure, analysis.deck.turbine.aero
    lists = [(structure, "TwrGagNd", "NTwGages", structure["TwrNodes"])]
    lists += [] if deck.turbine.beam_blades else [(structure, "BldGagNd", "NBlGages", structure["BldNodes"])]
    lists += (
        [(aero, "TwOutNd", "NTwOuts", len(aero.table("Tower")))] if aero and aero.kind == "AeroDyn" else []
    )
    for inputs, key, count, most in lists:
        nodes = inputs[key][: max(inputs[count], 0)]
        if len(nodes) < inputs[count] or not all(1 <= node <= most for node in nodes):
            yield error(
                "output-node",
                f"{key} needs {inputs[count]} nodes from 1 to {most}, and has {', '.join(map(str, nodes))}."
                " Correct the list.",
                inputs.origin(key),
            )
    step, every = deck.simulation.number("DT"), deck.simulation["DT_Out"]
    if step <= 0:
        yield error(
            "output-step", f"DT is {step:g} s and must be above 0. Correct it.", deck.simulation.origin("DT")
        )
    elif every != DEFAULT and (
        every < step or not math.isclose(every / step, round(every / step), rel_tol=1e-6)
    ):
        yield error(
            "output-step",
            f'DT_Out is {every:g} s and must be a multiple of DT, {step:g} s. Write "default".',
            deck.simulation.origin("DT_Out"),
        )
    if (
        version_of(deck) >= 5.0
        and deck.simulation.get("ModCoupling") in (1, 2)
        and deck.simulation.get("MaxConvIter", 6) < 3
    ):
        message = (
            f"MaxConvIter is {deck.simulation['MaxConvIter']}; with this coupling a step that needs more ends"
            " the run. Allow 6 or more."
        )
        yield warning("solver-iterations", message, deck.simulation.origin("MaxConvIter"))


def tower_frequency(analysis: Analysis) -> Iterator[Finding]:
    if band := resonant_band(analysis):
        span = f"{band.low:.3f} to {band.high:.3f}" if band.low < band.high else f"{band.high:.3f}"
        message = (
            f"The floating tower's first frequency, {1 / (analysis.period('tower') or math.inf):.3f} Hz, is"
            f" within {BAND_MARGIN:.0%} of {band.name} ({span} Hz). Stiffen the tower; in a case, set"
            " tower.stiffen."
        )
        yield warning("tower-resonance", message, analysis.deck.turbine.tower.origin("Stations"))
