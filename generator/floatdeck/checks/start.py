"""What a run meant as parked, idling or a free decay will do instead."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.model.deck import INITIAL_MOTIONS
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.turbine.blade_pitch import INITIAL_PITCH, NEUTRAL_PITCH, held_pitch
from floatdeck.model.turbine.wind_grid import hub_wind
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.in_current import in_current
from floatdeck.physics.rotor.own_state import FEATHERED, pitch_control_acts, standing_pitch, yaw_error

_JUMP = 0.5  # degrees
_TURNING = 1.0  # rpm
# In OpenFAST 5.0 the idling IEA 15 MW rotor is stable at 10° and 60° in 45 m/s, and at 30° in 25 m/s.
_STALLED_EDGEWISE = (15.0, 50.0)  # degrees off the wind
_GALE = 30.0  # m/s
_OVER_REST, _OVER_THRUST = 3.0, 2.0  # multiples of the greatest tension in still air, and at peak thrust


def pitch_jump(analysis: Analysis) -> Iterator[Finding]:
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    if deck.controller is None:
        return
    for initial, neutral, held in zip(INITIAL_PITCH, NEUTRAL_PITCH, held_pitch(deck), strict=False):
        if abs(held - structure[initial]) > _JUMP:
            servo = deck.controller.servo
            when = "With PCMode 0" if servo["PCMode"] == 0 else f"Until TPCOn ({servo['TPCOn']:g} s)"
            message = (
                f"{when}, OpenFAST 5.0 commands the blades to PitNeut, so they jump from {initial} ="
                f" {structure[initial]:g}° to {neutral} = {held:g}° as the run starts. Earlier versions held them"
                f" at BlPitch. To keep them there, set {neutral} to {structure[initial]:g}, and the other blades' too."
            )
            yield warning("pitch-jump", message, servo.origin(neutral))
            return


def parked_under_control(analysis: Analysis) -> Iterator[Finding]:
    """A controller sees a rotor that is too slow, and turns the blades into the wind."""
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    if not (
        deck.controller and deck.rosco and deck.turbine.aero and hub_wind(deck) and pitch_control_acts(deck)
    ):
        return
    if deck.rosco.get("SD_Mode") or deck.rosco.get("SU_Mode") or deck.rosco.get("OL_Mode"):
        return
    if structure["BlPitch(1)"] < FEATHERED or abs(structure["RotSpeed"]) >= _TURNING:
        return
    # A free rotor in a working wind is being started.
    if not structure["GenDOF"] or (hub_wind(deck) or 0.0) > analysis.rotor.cut_out + 1:
        message = (
            f"The rotor starts parked at {structure['BlPitch(1)']:g}° of pitch, but PCMode is 5. ROSCO finds it too"
            " slow, and pitches the blades out of feather. Set PCMode to 0, and from OpenFAST 5.0 on set PitNeut"
            " to that pitch."
        )
        yield warning("parked-under-control", message, deck.controller.servo.origin("PCMode"))


def fixed_speed(analysis: Analysis) -> Iterator[Finding]:
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    if not structure["GenDOF"] and structure["RotSpeed"] and deck.turbine.aero and pitch_control_acts(deck):
        message = (
            f"GenDOF is False, which does not park the rotor: it turns at a fixed {structure['RotSpeed']:g} rpm,"
            " whatever the wind and the controller do. To park it, set RotSpeed to 0 too."
        )
        yield note("fixed-rotor-speed", message, structure.origin("GenDOF"))


def still_air(analysis: Analysis) -> Iterator[Finding]:
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    servo = deck.controller.servo if deck.controller else None
    if (
        abs(structure["RotSpeed"]) < _TURNING
        or deck.simulation["CompInflow"] == 2
        or deck.simulation["Linearize"]
    ):
        return
    if deck.turbine.aero and hub_wind(deck) == 0:
        cause = "There is no wind" if deck.site.wind else "CompInflow is 0"
        effect = "It brakes, and its" if structure["GenDOF"] else "Its"
        effect += " blades push on the still air and damp the floater."
    elif not deck.turbine.aero and servo and servo["VSContrl"] and structure["GenDOF"]:
        if servo["GenTiStr"] and servo["TimGenOn"] > deck.simulation["TMax"]:
            return
        cause, effect = "CompAero is 0", "The generator brakes it, and that torque rolls the floater."
    else:
        return
    message = (
        f"{cause}, but the rotor starts at {structure['RotSpeed']:g} rpm. {effect} For a free decay, set RotSpeed"
        " to 0, GenDOF to False and CompAero to 0."
    )
    yield warning("rotor-in-still-air", message, structure.origin("RotSpeed"))


def edgewise(analysis: Analysis) -> Iterator[Finding]:
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    wind, off, pitch = hub_wind(deck), yaw_error(deck), standing_pitch(deck)
    bending = structure["EdgeDOF"] or deck.turbine.beam_blades
    if not (deck.turbine.aero and deck.site.wind and bending and wind and off and pitch):
        return
    least, most = _STALLED_EDGEWISE
    if wind >= _GALE and min(pitch) >= FEATHERED and least <= abs(off) <= most:
        remedy = "raise the blades' damping" if deck.turbine.beam_blades else "set EdgeDOF to False"
        message = (
            f"The feathered rotor meets {wind:.0f} m/s of wind from {abs(off):.0f}° off the nacelle. From about"
            f" {least:g}° to {most:g}° in a storm the blades stall with negative damping, a known instability, and"
            " their edgewise motion can grow until the run fails. Look at the tips' deflections. For the"
            f" floater's loads alone, {remedy}."
        )
        origin = deck.site.wind.origin("PropagationDir")
        yield warning(
            "edgewise-instability",
            message,
            origin if deck.site.wind["PropagationDir"] else structure.origin("NacYaw"),
        )


def tension(analysis: Analysis) -> Iterator[Finding]:
    deck, platform, system = analysis.deck, analysis.deck.floater.platform, analysis.system
    moved = [key for key in INITIAL_MOTIONS if platform[key]]
    if not moved or system.mooring is None or not system.mooring.lines:
        return
    state = np.zeros(system.structure.size)
    state[:6] = [platform[key] for key in INITIAL_MOTIONS]
    state[3:6] = np.radians(state[3:6])
    drifting = in_current(analysis)
    at_rest = max(line.greatest for line in drifting.still.tensions)
    limit = _OVER_REST * at_rest
    at_start = max(line.greatest for line in system.at(state).tensions)
    if at_start > limit and deck.turbine.aero and hub_wind(deck) != 0:
        loaded = drifting.maybe(lambda: drifting.loaded)
        limit = (
            max(limit, _OVER_THRUST * max(line.greatest for line in loaded.tensions)) if loaded else math.inf
        )
    if at_start > limit:
        alone = {
            key: np.where(np.arange(len(state)) == INITIAL_MOTIONS.index(key), state, 0.0) for key in moved
        }
        key = max(moved, key=lambda key: max(line.greatest for line in system.at(alone[key]).tensions))
        message = (
            f"With {key} at {platform[key]:g}, a line starts at {at_start / 1e6:.3g} MN, which is"
            f" {at_start / at_rest:.1f} times the tension at rest; the limit is {limit / at_rest:.2g} times. The"
            " line is drawn taut, so the floater is flung back and a decay is far from linear. Start nearer the"
            " equilibrium."
        )
        yield warning("start-tension", message, platform.origin(key))
