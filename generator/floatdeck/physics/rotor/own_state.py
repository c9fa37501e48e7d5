"""What the rotor does in the deck's own run: it produces, stands feathered, or does neither."""

from __future__ import annotations

import math

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Deck
from floatdeck.model.turbine.blade_pitch import held_pitch
from floatdeck.model.turbine.wind_grid import hub_wind
from floatdeck.physics.rotor.steady_curve import Rotor

FEATHERED = 60.0  # degrees; from here on the rotor is parked or idling on purpose
_FULL_FEATHER = (80.0, 100.0)  # degrees within which blades drag as those at 90° do
_NEAR_WORKING = 1.0  # degrees; each changes thrust by about a tenth
_IDLING = 1.0  # rpm


def _is_forced(deck: Deck, blade: int) -> bool:
    return deck.controller is not None and deck.controller.servo[f"TPitManS({blade})"] <= 0


def pitch_control_acts(deck: Deck) -> bool:
    """Whether a controller sets the blades' pitch at any time of the run."""
    if deck.controller is None or _is_forced(deck, 1):
        return False
    servo = deck.controller.servo
    return bool(servo["PCMode"] and servo["TPCOn"] <= deck.simulation["TMax"])


def standing_pitch(deck: Deck) -> tuple[float, ...] | None:
    """The pitch (deg) at which each blade settles without a controller; None if one acts."""
    if pitch_control_acts(deck):
        return None
    return tuple(
        deck.controller.servo[f"BlPitchF({blade})"] if deck.controller and _is_forced(deck, blade) else pitch
        for blade, pitch in enumerate(held_pitch(deck), 1)
    )


def yaw_error(deck: Deck) -> float | None:
    """The nacelle's angle off the wind at the start (deg), where the deck tells."""
    wind = deck.site.wind
    if wind is None or wind["WindType"] == 2:  # such a file has its own direction
        return None
    # InflowWind counts its angle clockwise, and ElastoDyn its own counterclockwise.
    angle = deck.turbine.structure["NacYaw"] + deck.floater.platform["PtfmYaw"] + wind["PropagationDir"]
    return math.remainder(angle, 360)


def is_parked(deck: Deck) -> bool:
    """Whether the rotor is feathered, and locked or idling."""
    structure, pitch = deck.turbine.structure, standing_pitch(deck)
    slow = structure["GenDOF"] or abs(structure["RotSpeed"]) < _IDLING
    return bool(slow and pitch and all(_FULL_FEATHER[0] <= one <= _FULL_FEATHER[1] for one in pitch))


def neither_parked_nor_producing(deck: Deck, rotor: Rotor | None) -> Unmodelled | None:
    """The setting, if any, for which the loads of neither state are those of this run."""
    structure, pitch, wind = deck.turbine.structure, standing_pitch(deck), hub_wind(deck) or 0.0
    if deck.turbine.aero is None or is_parked(deck) or not (wind or structure["RotSpeed"]):
        return None
    if not structure["GenDOF"] and structure["RotSpeed"]:
        inputs, key = structure, "GenDOF"
        what = f"GenDOF is False, so the rotor turns at a fixed {structure['RotSpeed']:g} rpm"
    elif not structure["GenDOF"]:
        inputs, key = structure, "GenDOF"
        what = "the rotor is locked, and its blades " + (
            f"stand at {min(pitch):g}°" if pitch else "are under pitch control"
        )
    elif not wind:
        inputs, key = structure, "RotSpeed"
        what = f"the rotor starts at {structure['RotSpeed']:g} rpm in still air"
    elif deck.controller is None:
        inputs, key = deck.simulation, "CompServo"
        what = "the rotor is free and not feathered, and has no controller"
    elif deck.controller.servo["GenTiStr"] and deck.controller.servo["TimGenOn"] > deck.simulation["TMax"]:
        inputs, key = deck.controller.servo, "TimGenOn"
        what = "the generator is off, and the rotor is free and not feathered"
    elif rotor and not rotor.cut_in <= wind <= rotor.cut_out and not pitch:
        inputs, key = deck.controller.servo, "PCMode"
        what = (
            f"the controller is on in {wind:.3g} m/s, outside its {rotor.cut_in:g} to {rotor.cut_out:g} m/s"
        )
    elif (
        rotor
        and pitch
        and max(abs(one - math.degrees(rotor.at(wind).pitch)) for one in pitch) > _NEAR_WORKING
    ):
        inputs, key = deck.controller.servo, "PCMode"
        what = (
            f"the blades stay at {pitch[0]:g}°, which is neither feather nor their working pitch in this wind"
        )
    else:
        return None
    message = (
        f"{what}. floatdeck models a rotor in normal production, or one that is feathered with PCMode 0; set the"
        " deck up for either, or name a site with --site"
    )
    return Unmodelled(message, *inputs.origin(key), key)
