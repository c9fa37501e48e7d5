"""ROSCO settings for a rotor that has none, tuned from its Cp table as the toolbox would (Abbas et al. 2022)."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from floatdeck.design.control.detuning import as_rosco_value
from floatdeck.model.deck import Controller, Deck
from floatdeck.model.findings import note
from floatdeck.model.turbine.outside_control import (
    LIBRARY,
    SIMULINK,
    SWITCHES,
    TURBINE_DAMPERS,
    USER_ROUTINE,
    switches_at,
)
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import Array, Inputs, rounded
from floatdeck.physics.rotor.gain_schedule import plant_of
from floatdeck.physics.rotor.steady_curve import Rotor
from floatdeck.physics.structure.mass import drivetrain_inertia

_POINTS = 24
_LEAST_SPEED = 0.57  # of rated
# In radians a turn of the rotor at rated speed, so that they suit any size.
_PITCH_LOOP, _TORQUE_LOOP, _SPEED_FILTER = 0.35, 0.15, 1.3
_ALONE = {"PCMode": LIBRARY, "VSContrl": LIBRARY, "GenModel": 1}  # any other switch goes to 0
_OFF = (
    *(
        "LoggingLevel",
        "DT_Out",
        "Echo",
        "IPC_ControlMode",
        "VS_ConstPower",
        "VS_FBP",
        "Y_ControlMode",
        "PRC_Mode",
        "PS_Mode",
    ),
    *(
        "SU_Mode",
        "SD_Mode",
        "Fl_Mode",
        "TD_Mode",
        "TRA_Mode",
        "Flp_Mode",
        "OL_Mode",
        "PA_Mode",
        "PF_Mode",
        "AWC_Mode",
        "Ext_Mode",
    ),
    *(
        "ZMQ_Mode",
        "CC_Mode",
        "StC_Mode",
        "F_GenSpdNotch_N",
        "F_GenSpdNotch_Ind",
        "VS_MinTq",
        "PC_MinPit",
        "PC_FinePit",
        "WE_CP",
        "WE_Gamma",
    ),
)


def as_written(table: Performance, wind: float) -> Performance:
    """The table with the text that ROSCO reads by position, and its numbers rounded as that has them."""
    pitch = np.round(np.degrees(table.pitch), 4).astype(float)
    power, thrust = np.round(table.power, 5) + 0.0, np.round(table.thrust, 5) + 0.0

    def rows(values: Array) -> str:
        return "\n".join(" ".join(f"{value:.5f}" for value in row) for row in np.atleast_2d(values))

    blocks = (("Power", power), ("Thrust", thrust), ("Torque", power / table.tip_speed_ratio[:, None]))
    text = (
        "# Rotor performance, by blade-element momentum theory\n# Written by floatdeck\n\n# Pitch angle"
        f" vector (deg), across each table\n{rows(pitch)}\n# TSR vector, down each"
        f" table\n{rows(table.tip_speed_ratio)}\n# Wind speed vector (m/s)\n{wind:.2f}\n\n"
        + "\n\n\n".join(f"# {name} coefficient\n\n{rows(values)}" for name, values in blocks)
    )
    return Performance(np.radians(pitch), table.tip_speed_ratio, power, thrust, text + "\n")


def _settings(deck: Deck, rotor: Rotor, rating: float, efficiency: float) -> Inputs:
    gear, inertia, speed = (
        deck.turbine.structure.number("GBRatio"),
        drivetrain_inertia(deck),
        rotor.rated_speed,
    )
    below = np.linspace(rotor.cut_in, rotor.rated_wind, _POINTS // 2)
    points = [
        rotor.at(float(wind))
        for wind in (*below, *np.linspace(rotor.rated_wind, rotor.cut_out, _POINTS + 1)[1:])
    ]
    poles = np.array([rotor.slopes(point)[1][1] for point in points]) / inertia
    torque, best = rating / (efficiency * gear * speed), rotor.at(0.7 * rotor.rated_wind)
    loop = _TORQUE_LOOP * speed
    reals = {
        **{
            "F_LPFCornerFreq": _SPEED_FILTER * speed,
            "F_LPFDamping": 0.7,
            "F_SSCornerFreq": 0.6283,
            "F_YawErr": 0.18,
        },
        **{"F_WECornerFreq": 0.2094, "F_VSRefSpdCornerFreq": 0.2094, "F_FlHighPassFreq": 0.01042},
        **{"F_NotchFreqs": 3.0, "F_NotchBetaNum": 0.0, "F_NotchBetaDen": 0.25, "Fl_Kp": 0.0, "Fl_U": 0.0},
        **{
            "PC_MaxPit": 1.57,
            "PC_MaxRat": 0.1 * speed,
            "PC_MinRat": -0.1 * speed,
            "PC_RefSpd": gear * speed,
            "PC_Switch": 0.01745,
        },
        **{
            "VS_GenEff": 100 * efficiency,
            "VS_ArSatTq": torque,
            "VS_MaxRat": 0.3 * torque * speed,
            "VS_MaxTq": 1.1 * torque,
        },
        **{
            "VS_MinOMSpd": gear * rotor.least_speed,
            "VS_Rgn2K": best.torque / (best.speed**2 * gear**3),
            "VS_RtPwr": rating,
        },
        **{"VS_RtTq": torque, "VS_RefSpd": gear * speed, "VS_TSRopt": rotor.tip_speed_ratio},
        **{
            "VS_KP": -(2 * 0.85 * loop + poles[len(below) - 1]) * inertia / gear**2,
            "VS_KI": -(loop**2) * inertia / gear**2,
        },
        **{
            "SS_VSGain": 1.0,
            "SS_PCGain": 0.001,
            "WE_BladeRadius": rotor.radius,
            "WE_GearboxRatio": gear,
            "WE_Jtot": inertia,
        },
        "WE_RhoAir": rotor.air_density,
    }
    values: dict[str, Any] = {
        **dict.fromkeys(_OFF, 0),
        **dict.fromkeys(
            (
                "Ext_Interface",
                "PC_ControlMode",
                "SS_Mode",
                "F_NumNotchFilts",
                "F_TwrTopNotch_N",
                "F_TwrTopNotch_Ind",
                "VS_n",
                "WE_CP_n",
                "Fl_n",
            ),
            1,
        ),
        **dict.fromkeys(("F_LPFType", "VS_ControlMode", "WE_Mode"), 2),
        **{key: rounded(float(value), 6) for key, value in reals.items()},
        **dict.fromkeys(("PC_GS_KD", "PC_GS_TF"), (0.0,) * _POINTS),
        "F_FlCornerFreq": (0.2, 1.0),
        "PC_GS_n": _POINTS,
        "PC_GS_angles": as_rosco_value(np.array([point.pitch for point in points[len(below) :]])),
        "PerfFileName": rotor.table,
        "PerfTableSize": (len(rotor.table.pitch), len(rotor.table.tip_speed_ratio)),
        "WE_FOPoles_N": len(points),
        "WE_FOPoles_v": as_rosco_value(np.array([point.wind for point in points])),
        "WE_FOPoles": as_rosco_value(poles),
    }
    rosco = Inputs("ROSCO", values)
    proportional, integral = plant_of(rotor, rosco, inertia).gains(_PITCH_LOOP * speed, 0.7)
    return rosco.updated(PC_GS_KP=as_rosco_value(proportional), PC_GS_KI=as_rosco_value(integral))


def _standing_alone(inputs: Any) -> Any:
    if not isinstance(inputs, Inputs):
        return inputs
    outside = (key for key in SWITCHES if inputs.get(key) in (USER_ROUTINE, SIMULINK))
    return inputs.updated({key: _ALONE.get(key, 0) for key in outside})


def handed_to_rosco(deck: Deck) -> Deck:
    """The deck with no switch left to Simulink or a user routine. ServoDyn's inputs note which went."""
    went = [
        f"{key} from {inputs[key]} to {_ALONE.get(key, 0)}"
        for inputs, key in switches_at(deck, USER_ROUTINE, SIMULINK)
    ]
    if deck.controller is None or not went:
        return deck
    servo = _standing_alone(deck.controller.servo)
    servo = servo.updated({key: tuple(map(_standing_alone, servo[key])) for key in TURBINE_DAMPERS})
    message = (
        "ROSCO takes over from Simulink and the user routines, so that the deck runs in OpenFAST alone:"
        f" {', '.join(dict.fromkeys(went))}."
    )
    return replace(
        deck,
        controller=replace(deck.controller, servo=servo.noting(note("controller-replaced", message))),
        floater=replace(deck.floater, dampers=tuple(map(_standing_alone, deck.floater.dampers))),
    )


def with_new_rosco(deck: Deck, rotor: Rotor, rating: float) -> Deck:
    """The deck under ROSCO, holding `rating` watts at the rotor's rated speed. Its pitch gains are for land."""
    deck = handed_to_rosco(deck)
    assert deck.controller is not None
    servo, gearbox = deck.controller.servo, deck.turbine.structure.number("GBoxEff") / 100
    efficiency = servo.number("GenEff") / 100
    rotor = replace(
        rotor,
        rated_power=rating / (efficiency * gearbox),
        least_speed=rotor.least_speed or _LEAST_SPEED * rotor.rated_speed,
    )
    rotor = replace(rotor, table=as_written(rotor.table, rotor.rated_wind))
    servo = servo.updated(
        PCMode=5,
        VSContrl=5,
        DLL_InFile=_settings(deck, rotor, rating, efficiency),
        DLL_ProcName="DISCON",
        Ptch_Cntrl=1,
    )
    if idle := dict.fromkeys(key for _, key in switches_at(deck, LIBRARY) if key not in _ALONE):
        message = (
            f"The new ROSCO gives no commands for {', '.join(idle)}, which the old controller library"
            " commanded."
        )
        servo = servo.noting(note("controller-replaced", message))
    structure = deck.turbine.structure.updated(RotSpeed=rounded(rotor.rated_speed * 30 / math.pi, 5))
    return replace(deck, controller=Controller(servo), turbine=replace(deck.turbine, structure=structure))
