"""Values that ROSCO 2.10 reads, and then refuses or crashes on."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from floatdeck.formats.syntax.layout import layout
from floatdeck.model.deck import Controller, Deck
from floatdeck.model.findings import Finding, error
from floatdeck.model.values import Array, Inputs, is_number

_Problems = Iterator[tuple[str, str]]
_GREATEST = {
    **dict.fromkeys(
        ("VS_ConstPower", "PC_ControlMode", "SS_Mode", "SU_Mode", "SD_Mode", "TD_Mode", "TRA_Mode"), 1
    ),
    **dict.fromkeys(("F_LPFType", "IPC_ControlMode", "Y_ControlMode", "WE_Mode", "Fl_Mode", "PRC_Mode"), 2),
    **dict.fromkeys(("PA_Mode", "CC_Mode"), 2),
    **dict.fromkeys(("LoggingLevel", "VS_FBP", "PS_Mode", "Flp_Mode", "IPC_SatMode"), 3),
    "VS_ControlMode": 4,
}
# By the mode under which it holds; F_LPFType stands for always, since it is never 0.
_POSITIVE = {
    "F_LPFType": "F_LPFCornerFreq F_SSCornerFreq F_WECornerFreq PC_GS_n PC_RefSpd PC_MaxRat VS_MaxRat",
    "F_NumNotchFilts": "F_NotchFreqs F_NotchBetaDen",
    "Fl_Mode": "F_FlHighPassFreq F_FlCornerFreq",
    "SD_Mode": "SD_Stage_N SD_Method",
    "CC_Mode": "CC_ActTau Ext_Interface",
    "StC_Mode": "Ext_Interface",
    "OL_Mode": "Ind_Breakpoint",
}
_NOT_NEGATIVE = {
    "F_LPFType": (
        "IPC_KI IPC_CornerFreqAct SS_VSGain SS_PCGain VS_Rgn2K VS_TSRopt VS_RtPwr VS_RtTq WE_BladeRadius"
        " WE_GearboxRatio WE_Jtot WE_RhoAir PerfTableSize WE_FOPoles_N"
    ),
    "Flp_Mode": "F_FlpCornerFreq",
    "SU_Mode": (
        "SU_FW_MinDuration SU_RotorSpeedThresh SU_RotorSpeedCornerFreq SU_LoadStages_N SU_LoadStages"
        " SU_LoadRampDuration SU_LoadHoldDuration"
    ),
    "PA_Mode": "PA_CornerFreq PA_Damping",
    "AWC_Mode": "AWC_NumModes AWC_freq",
    "OL_Mode": "OL_BP_Mode OL_BP_FiltFreq",
}
_RISING = {"PC_ControlMode": "PC_GS_angles", "PS_Mode": "PS_WindSpeeds", "Fl_Mode": "Fl_U"}


INTEGERS = re.compile(
    r"\w+(Mode|_N|_n|_Ind|_GroupIndex)|Ind_\w+|SD_(Enable\w+|Method)|LoggingLevel|Echo|Ext_Interface|F_LPFType"
    r"|F_NumNotchFilts|VS_ConstPower|VS_FBP|PRC_Comm|PerfTableSize|AWC_NumModes|AWC_harmonic|ZMQ_ID"
)


def _values(rosco: Inputs, key: str) -> Array:
    return rosco.array(key) if key in rosco else np.zeros(1)


def _ranges(rosco: Inputs) -> _Problems:
    for key in filter(INTEGERS.fullmatch, (key for key in layout("ROSCO") if key in rosco.origins)):
        values = rosco.get(key) if isinstance(rosco.get(key), tuple) else (rosco.get(key),)
        if any(isinstance(value, float) for value in values):
            yield (
                key,
                f"{key} is written with a decimal point, and is read as an integer. Write the digits alone",
            )
    for key, greatest in _GREATEST.items():
        least = int(key == "F_LPFType")
        if not least <= _values(rosco, key)[0] <= greatest:
            yield key, f"{key} is {rosco[key]}. Set it between {least} and {greatest}"
    for mode, keys in _POSITIVE.items():
        for key in keys.split() if _values(rosco, mode)[0] > 0 else ():
            if _values(rosco, key).min() <= 0:
                yield key, f"{key} is {_values(rosco, key).min():g}. Set it above 0"
    for mode, key in _RISING.items():
        if rosco.get(mode) and (np.diff(_values(rosco, key)) <= 0).any():
            yield key, f"The values of {key} do not rise at every step. Correct them"
    for key in ("VS_KP", "VS_KI"):
        if _values(rosco, key)[0] > 0:
            yield key, f"{key} is positive. ROSCO's torque gains are negative; change its sign"
    for mode, keys in _NOT_NEGATIVE.items():
        for key in keys.split() if _values(rosco, mode)[0] > 0 else ():
            if _values(rosco, key).min() < 0:
                yield key, f"{key} is negative. Set it to 0 or more"
    if rosco.get("WE_Mode") == 2 and (np.diff(_values(rosco, "WE_FOPoles_v")) <= 0).any():
        yield "WE_FOPoles_v", "The values of WE_FOPoles_v do not rise at every step. Correct them"


def _conflicts(rosco: Inputs) -> _Problems:
    def value(key: str) -> float:
        return float(_values(rosco, key)[0])

    fixed, individual = value("VS_FBP"), value("IPC_ControlMode")
    told = value("PRC_Comm") if value("PRC_Mode") == 2 else 0
    for key, holds, message in (
        (
            "F_LPFDamping",
            value("F_LPFType") == 2 and value("F_LPFDamping") <= 0,
            "must be above 0 for F_LPFType 2",
        ),
        (
            "Y_Rate",
            value("Y_ControlMode") == 1 and value("Y_Rate") <= 0,
            "must be above 0 for Y_ControlMode 1",
        ),
        (
            "Y_ErrThresh",
            value("Y_ControlMode") == 1 and value("Y_ErrThresh") <= 0,
            "must be above 0 for Y_ControlMode 1",
        ),
        ("SD_Method", value("SD_Mode") and value("SD_Method") > 2, "must be 1 or 2"),
        *(
            (key, value("SD_Mode") and _values(rosco, key).max() > value(most), f"must be at most {most}")
            for key, most in (("SD_MaxPitchRate", "PC_MaxRat"), ("SD_MaxTorqueRate", "VS_MaxRat"))
        ),
        ("PC_MinRat", value("PC_MinRat") >= 0, "must be below 0"),
        ("PC_MinPit", value("PC_MinPit") >= value("PC_MaxPit"), "must be below PC_MaxPit"),
        ("VS_MaxTq", value("VS_MaxTq") < value("VS_RtTq"), "must be at least VS_RtTq"),
        ("PC_ControlMode", fixed and value("PC_ControlMode"), "must be 0 while VS_FBP is on"),
        ("VS_ConstPower", fixed and value("VS_ConstPower"), "must be 0 while VS_FBP is on"),
        ("PRC_Mode", fixed and value("PRC_Mode") == 1, "cannot be 1 while VS_FBP is on"),
        ("IPC_ControlMode", individual and value("Y_ControlMode") == 2, "must be 0 while Y_ControlMode is 2"),
        ("IPC_ControlMode", individual and value("Flp_Mode"), "must be 0 while Flp_Mode is on"),
        ("PRC_Comm", told == 1 and value("OL_Mode") != 1, "can be 1 only with OL_Mode 1"),
        ("PRC_Comm", told == 2 and value("ZMQ_Mode") != 1, "can be 2 only with ZMQ_Mode 1"),
        *(
            (key, value(key) == 2 and value("OL_Mode") != 1, "can be 2 only with OL_Mode 1")
            for key in ("CC_Mode", "StC_Mode")
        ),
    ):
        if holds:
            yield key, f"{key} is {value(key):g}, but it {message}. Correct it"


def _notches(rosco: Inputs) -> _Problems:
    count = _values(rosco, "F_NumNotchFilts")[0]
    for name in ("F_GenSpdNotch", "F_TwrTopNotch"):
        indices = _values(rosco, f"{name}_Ind")
        if rosco.get(f"{name}_N") and not 1 <= indices.min() <= indices.max() <= count:
            yield (
                f"{name}_Ind",
                f"{name}_Ind names a notch that is not among the {count:g} of F_NumNotchFilts. Correct it",
            )
    on_speed, on_tower = (_values(rosco, f"{name}_N")[0] for name in ("F_GenSpdNotch", "F_TwrTopNotch"))
    if rosco.get("Flp_Mode") == 2 and on_speed <= on_tower:
        message = (
            f"With Flp_Mode 2 the flaps' notch filter is entry {on_tower + 1:g} of F_GenSpdNotch_Ind (one past"
            f" F_TwrTopNotch_N), and F_GenSpdNotch_N is {on_speed:g}. Add notches there; one whose"
            " F_NotchBetaNum equals its F_NotchBetaDen passes everything"
        )
        yield "Flp_Mode", message


def _against_the_deck(rosco: Inputs, controller: Controller, main_step: float) -> _Problems:
    servo, table = controller.servo, controller.performance
    step = next(one for one in (servo["DLL_DT"], servo["DT"], main_step) if is_number(one))
    every = float(_values(rosco, "DT_Out")[0])
    if every and step > 0 and (every < step or abs(every - step * round(every / step)) > 0.001):
        yield (
            "DT_Out",
            f"DT_Out is {every:g} s. Set it to 0, or to a multiple of the controller's step, {step:g} s",
        )
    stated = _values(rosco, "PerfTableSize").tolist()
    if (
        table
        and rosco.get("WE_Mode")
        and stated != (actual := [len(table.pitch), len(table.tip_speed_ratio)])
    ):
        yield (
            "PerfTableSize",
            f"The rotor's tables have {actual[0]} pitch angles and {actual[1]} tip-speed ratios. Set PerfTableSize"
            " to those numbers",
        )


def _pitching_each_blade(rosco: Inputs) -> str | None:
    columns = _values(rosco, "Ind_BldPitch")
    asks = {
        "IPC_ControlMode": rosco.get("IPC_ControlMode"),
        "Y_ControlMode": rosco.get("Y_ControlMode") == 2,
        "Ind_BldPitch": len(columns) == 3 and columns[1:].any(),
        "PF_Mode": rosco.get("PF_Mode") == 1,
        "AWC_Mode": _values(rosco, "AWC_Mode")[0] > 1,
    }
    return next((key for key, on in asks.items() if on), None)


def refused(deck: Deck) -> Iterator[Finding]:
    controller, rosco = deck.controller, deck.rosco
    if controller is None or rosco is None or not deck.uses_library:
        return
    across = _against_the_deck(rosco, controller, deck.simulation.number("DT"))
    for key, message in (*_ranges(rosco), *_conflicts(rosco), *_notches(rosco), *across):
        yield error("controller-settings", f"{message}; otherwise ROSCO stops or crashes.", rosco.origin(key))
    if not controller.servo["Ptch_Cntrl"] and (asking := _pitching_each_blade(rosco)):
        message = (
            f"ROSCO's {asking} pitches each blade by itself, and it stops if Ptch_Cntrl is 0. Set that to 1."
        )
        yield error("controller-settings", message, controller.servo.origin("Ptch_Cntrl"))
