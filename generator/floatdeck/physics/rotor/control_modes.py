"""The switches by which a deck departs from a turbine in normal production under ROSCO."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Deck
from floatdeck.model.values import Inputs


class Derating(NamedTuple):
    """Shares of rated torque and speed, and the least pitch (rad) that a rating by pitch sets."""

    torque: float = 1.0
    speed: float = 1.0
    pitch: float = -np.inf


def _runs_free(rosco: Inputs) -> str:
    """The rating, if any, that makes torque reach its limit before the rotor reaches its speed.

    The rotor then runs far over its best tip-speed ratio, where the peak of thrust hangs on ROSCO's estimate of
    the wind.
    """
    if rosco.get("PRC_Mode") != 2 or rosco.get("PRC_Comm"):
        return ""
    if rosco.number("PRC_R_Torque") < 1:
        return "PRC_R_Torque"
    return "" if 0 < rosco.number("PRC_R_Speed") <= 1 else "PRC_R_Speed"


def derating(rosco: Inputs) -> Derating:
    """The constant rating of PRC_Mode 2. ROSCO applies its pitch only where it has a pitch floor."""
    if rosco.get("PRC_Mode") != 2 or rosco.get("PRC_Comm") or _runs_free(rosco):
        return Derating()
    torque, speed, by_pitch = (rosco.number(f"PRC_R_{name}") for name in ("Torque", "Speed", "Pitch"))
    if rosco.get("VS_ControlMode") == 1 and not rosco.get("VS_ConstPower"):
        torque = min(torque, 1.0)  # the square law's last region asks for rated torque and no more
    if by_pitch == 1 or not rosco.get("PS_Mode"):
        return Derating(torque, speed)
    return Derating(
        torque, speed, float(np.interp(by_pitch, rosco.array("PRC_R_Table"), rosco.array("PRC_Pitch_Table")))
    )


def _any(rosco: Inputs, *keys: str) -> bool:
    return any(rosco.array(key).any() for key in keys if key in rosco)


def off_the_steady_curve(deck: Deck) -> Unmodelled | None:
    """The setting, if any, under which the rotor does not keep to a steady curve that floatdeck can find."""
    rosco = deck.rosco
    if rosco is None:
        return None
    mode, told = rosco.get("PRC_Mode"), rosco.get("PRC_Comm")
    free = _runs_free(rosco)
    rating = ("PC_RefSpd", *(("VS_RtPwr", "VS_GenEff") if rosco.get("VS_ConstPower") else ("VS_RtTq",)))
    for key, holds, what in (
        *((key, rosco.get(key) == 0, "the turbine has a rating of nothing") for key in rating),
        ("VS_FBP", rosco.get("VS_FBP"), "the rotor is regulated by torque alone, at fixed pitch"),
        (
            "OL_Mode",
            rosco.get("OL_Mode") and _any(rosco, "Ind_BldPitch", "Ind_GenTq"),
            "pitch or torque follows a prescribed series",
        ),
        ("PRC_Mode", mode == 1, "the rotor speed is prescribed as a table against wind speed"),
        ("PRC_Comm", mode == 2 and told, "the rating is set from outside during the run"),
        (free, free, "the turbine is derated or boosted so that the rotor leaves its best tip-speed ratio"),
        (
            "PF_Mode",
            rosco.get("PF_Mode") == 2 or (rosco.get("PF_Mode") == 1 and _any(rosco, "PF_Offsets")),
            "the blades have a pitch fault",
        ),
    ):
        if holds:
            return Unmodelled(f"{what}, which floatdeck does not model", *rosco.origin(key), key)
    return None


def open_loop_switch(deck: Deck) -> Unmodelled | None:
    """The switch, if any, that keeps ROSCO's pitch and torque from acting on the rotor's speed."""
    rosco = deck.rosco
    if rosco is None or deck.controller is None:
        return None
    servo, structure = deck.controller.servo, deck.turbine.structure
    for inputs, key, holds, what in (
        (servo, "PCMode", servo["PCMode"] != 5, "ROSCO does not pitch the blades"),
        (rosco, "PC_ControlMode", not rosco.get("PC_ControlMode"), "ROSCO does not pitch the blades"),
        (servo, "VSContrl", servo["VSContrl"] != 5, "ROSCO does not set the torque"),
        (rosco, "VS_ControlMode", not rosco.get("VS_ControlMode"), "ROSCO does not set the torque"),
        (structure, "GenDOF", not structure["GenDOF"], "the rotor's speed is fixed"),
        (servo, "TPCOn", servo["TPCOn"] > deck.simulation["TMax"], "pitch control starts after the run ends"),
        (servo, "TPitManS(1)", servo["TPitManS(1)"] <= 0, "the blade pitch is overridden from the start"),
    ):
        if holds:
            message = (
                f"{what}, so there is no closed loop; thrust and the steady curve are those of normal"
                " production, and not of this run"
            )
            return Unmodelled(message, *inputs.origin(key), key)
    return None
