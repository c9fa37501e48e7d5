"""Does the run start where the wind will take the turbine, under control, and do its records last?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, Origin, error, note, warning
from floatdeck.model.turbine.blade_pitch import held_pitch, starts_uncontrolled
from floatdeck.model.turbine.wind_grid import hub_wind
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.current import current_load, has_current
from floatdeck.physics.in_current import in_current
from floatdeck.physics.rotor.own_state import FEATHERED, standing_pitch, yaw_error

_PITCH_OFF, _PITCH_FAR_OFF = 8.0, 12.0  # degrees from the working point: a note, a warning
_SPEED_OFF = 0.4  # of rated speed
_UNCHECKED_PITCH = 3.0  # degrees short of the pitch that holds rated power
_YAW_OFF = 30.0  # degrees
_YAW_SNAP = 5.0  # degrees between the start and the spring's rest
_RUN_UP = 10.0  # s that an unchecked rotor needs to come to harm
_RPM = 30 / math.pi


def _is_producing(deck: Deck) -> bool:
    """Whether the deck means the rotor to turn freely in the wind."""
    structure = deck.turbine.structure
    return bool(
        deck.turbine.aero
        and deck.site.wind
        and structure["GenDOF"]
        and not structure["Furling"]
        and (standing_pitch(deck) or held_pitch(deck))[0] < FEATHERED
        and not (deck.simulation["Linearize"] and deck.simulation["CalcSteady"])
    )


def _switched_off(deck: Deck, mode: str, start: str, setting: str) -> tuple[str, Origin] | None:
    """Why one of the controller's loops does not act in this run, if it does not."""
    if deck.controller is None:
        return "CompServo is 0", deck.simulation.origin("CompServo")
    servo, rosco = deck.controller.servo, deck.rosco
    if mode == "PCMode" and not servo[mode]:
        return "PCMode is 0", servo.origin(mode)
    if servo[start] > deck.simulation["TMax"] and (mode == "PCMode" or servo["GenTiStr"]):
        return f"{start} lies beyond the end of the run", servo.origin(start)
    if servo[mode] == 5 and rosco and not rosco.get(setting):
        return f"ROSCO's {setting} is 0", rosco.origin(setting)
    return None


def working_point(analysis: Analysis) -> Iterator[Finding]:
    deck, structure, wind = analysis.deck, analysis.deck.turbine.structure, hub_wind(analysis.deck)
    servo = deck.controller.servo if deck.controller else None
    if not wind or not _is_producing(deck) or (servo and servo["VSContrl"] == 0):
        return  # an induction generator holds the speed by itself
    rotor = analysis.rotor
    if wind < rotor.cut_in or (servo and servo["TPitManS(1)"] <= 0):
        return
    point = rotor.at(min(wind, rotor.cut_out))
    pitch, speed = held_pitch(deck)[0], structure["RotSpeed"]
    pitch_keys = "BlPitch and PitNeut" if servo and "PitNeut(1)" in servo else "BlPitch"
    due_pitch, due_speed = math.degrees(point.pitch), point.speed * _RPM
    about = "about " if rotor.assumption else ""
    no_pitch = _switched_off(deck, "PCMode", "TPCOn", "PC_ControlMode")
    no_torque = _switched_off(deck, "VSContrl", "TimGenOn", "VS_ControlMode")
    if no_torque and no_pitch:
        message = (
            f"{no_torque[0]}, so nothing brakes the rotor, and GenDOF is True. In {wind:.1f} m/s of wind it will"
            " speed up far beyond its working point. Switch control on, or set GenDOF to False."
        )
        yield warning("no-torque-control", message, no_torque[1])
    elif no_pitch and point.pitching and pitch < due_pitch - _UNCHECKED_PITCH:
        message = (
            f"{no_pitch[0]}, so the blades stay at {pitch:g}°, while the wind of {wind:.1f} m/s is above the"
            f" rated wind of {about}{rotor.rated_wind:.1f} m/s. The rotor will overspeed, and may strike the tower."
            f" Switch pitch control on, or set {pitch_keys} to {about}{due_pitch:.1f}°."
        )
        harmful = (
            pitch < due_pitch - _PITCH_OFF and deck.simulation["TMax"] > _RUN_UP and not rotor.assumption
        )
        yield (error if harmful else warning)("no-pitch-control", message, no_pitch[1])
    elif no_torque:
        message = (
            f"{no_torque[0]}, so the generator gives no torque and no power, and only pitch limits the rotor's"
            " speed. Switch torque control on, unless the rotor is meant to idle."
        )
        yield warning("no-torque-control", message, no_torque[1])
    elif wind > rotor.cut_out + 1:
        message = (
            f"The wind of {wind:.1f} m/s is above the cut-out of {about}{rotor.cut_out:g} m/s, but the blades"
            f" start at {pitch:g}°. To park the turbine, set {pitch_keys} to 90, RotSpeed to 0 and PCMode to 0, and"
            " switch the wake and unsteady aerodynamics off."
        )
        yield warning("start-off-working-point", message, structure.origin("BlPitch(1)"))
    elif not (deck.rosco and deck.rosco.get("SU_Mode")):
        off_pitch = abs(pitch - due_pitch) > _PITCH_OFF and not no_pitch
        off_speed = abs(speed - due_speed) > _SPEED_OFF * rotor.rated_speed * _RPM
        if off_pitch or off_speed:
            keys = pitch_keys if starts_uncontrolled(deck) else "BlPitch"
            grade = warning if off_speed or abs(pitch - due_pitch) > _PITCH_FAR_OFF else note
            message = (
                f"The run starts at {pitch:g}° of pitch and {speed:g} rpm, far from the working point in"
                f" {wind:.1f} m/s of wind. The transient can overspeed the rotor and tilt a floater far. Set"
                f" {keys} to {about}{due_pitch:.1f}° and RotSpeed to {about}{due_speed:.2f} rpm."
            )
            yield grade(
                "start-off-working-point",
                message,
                structure.origin("BlPitch(1)" if off_pitch else "RotSpeed"),
            )


def _turned(angle: float) -> float:
    return 180 - (180 - angle) % 360


def facing(analysis: Analysis) -> Iterator[Finding]:
    deck, structure, wind = analysis.deck, analysis.deck.turbine.structure, analysis.deck.site.wind
    servo, yaw = deck.controller.servo if deck.controller else None, structure["NacYaw"]
    sprung = servo and structure["YawDOF"] and servo["YawSpr"] > 0 and not servo["YCMode"]
    if servo and sprung and abs(servo["YawNeut"] - yaw) > _YAW_SNAP:
        message = (
            f"The nacelle starts at NacYaw {yaw:g}°, but its spring is slack at YawNeut {servo['YawNeut']:g}°"
            " and will snap it there. Give both the same angle."
        )
        yield warning("yaw-spring-loaded", message, servo.origin("YawNeut"))
    if wind is None or not _is_producing(deck) or (off := yaw_error(deck)) is None:
        return
    direction, platform = wind["PropagationDir"], deck.floater.platform["PtfmYaw"]
    if abs(off) > _YAW_OFF:
        message = (
            f"The rotor faces {abs(off):.0f}° away from the wind, so it will lose power or slow down."
            f" PropagationDir ({direction:g}°) counts clockwise, and NacYaw ({yaw:g}°) and PtfmYaw"
            f" ({platform:g}°) counterclockwise. To face the wind, set NacYaw, and ServoDyn's YawNeut, to"
            f" {_turned(-direction - platform):.0f}°."
        )
        origin = wind.origin("PropagationDir") if direction else structure.origin("NacYaw")
        yield warning("rotor-not-facing-wind", message, origin)


def current(analysis: Analysis) -> Iterator[Finding]:
    deck, sea = analysis.deck, analysis.deck.site.sea
    if sea is None or deck.floater.hydro is None or not has_current(sea):
        return
    force, origin = float(np.hypot(*current_load(analysis.hull.strips, sea)[:2])), sea.origin("CurrMod")
    if force < 1:
        lack = "no drag coefficients" if deck.floater.hydro.table("Members") else "no members"
        message = (
            f"The current has no effect on the hull, since HydroDyn applies it only as drag on members, and the"
            f" hull has {lack}. Neither potential flow nor AddBQuad feels it. Add members with PropPot True and"
            " a drag coefficient."
        )
        yield warning("current-without-effect", message, origin)
        return
    moved = in_current(analysis).still.state[:2] - analysis.still.state[:2]
    message = (
        f"The current drags on the members with {force / 1e3:,.0f} kN, which moves the floater"
        f" {np.hypot(*moved):.1f} m in still air. The offsets and tensions count that, but no drag on the"
        " lines; the periods, the RAOs and the other findings are for still water."
    )
    yield note("current-counted", message, origin)
