"""Settings written for an older ROSCO, restated so that ROSCO 2.10 loads them and behaves alike."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from floatdeck.formats.rosco.required import COUNTED_BY
from floatdeck.formats.syntax.by_label import UNTRANSLATABLE
from floatdeck.model.findings import Finding, Origin, note, warning
from floatdeck.model.values import Inputs, rounded

Changes = dict[str, Any]
_OLD = "old-rosco"
# A file does not state its release. These settings came with one, and tell it.
_ADDED = {
    (2, 0): "Flp_Mode",
    (2, 5): "F_WECornerFreq F_FlHighPassFreq OL_Mode",
    (2, 6): "TD_Mode PA_Mode Ext_Mode ZMQ_Mode F_YawErr IPC_Vramp",
    (2, 8): "Echo AWC_Mode CC_Mode StC_Mode",
    (2, 9): "VS_ConstPower F_NumNotchFilts PRC_Mode TRA_Mode Fl_n DT_Out Ext_Interface",
    (2, 10): "F_VSRefSpdCornerFreq VS_FBP SU_Mode SD_Method OL_BP_Mode PRC_Comm",
}
_NOTCH = ("F_NotchType", "F_NotchCornerFreq", "F_NotchBetaNumDen")
RETIRED = (
    *("VS_PwrFiltF", "Y_IPC_n", "Y_IPC_omegaLP", "Y_IPC_zetaLP", "Y_omegaLPFast", "Y_omegaLPSlow"),
    *("SD_CornerFreq", *_NOTCH, "FA_HPF_CornerFreq"),
)
_WIND_FILTER, _HIGH_PASS = 0.20944, 0.0167  # rad/s; fixed in the code before 2.5
_SLOWER_WIND = 10  # 2.10 divides the corner of its filter on the measured wind by this
# Tuned gains are near 0.07 s/m on the nacelle's velocity, and a tower's height times that on its pitch rate.
_LEAST_PITCH_RATE_GAIN = 0.7


def _before(old: Inputs, release: tuple[int, int]) -> bool:
    return not any(key in old for since, keys in _ADDED.items() if since >= release for key in keys.split())


def predates_releases(old: Inputs) -> bool:
    """Whether the file is of 2019 or of the first release, 1.0, and not a later one cut short."""
    return _before(old, (2, 0)) and "Y_omegaLPFast" in old


def _absent(old: Inputs, **values: Any) -> Changes:
    return {key: value for key, value in values.items() if key not in old}


def _first_years(old: Inputs) -> Changes:
    new: Changes = {}
    if _before(old, (2, 5)):  # read by position, which skips whatever follows the values due
        for key, counter in COUNTED_BY.items():
            count = old.get(counter)
            if isinstance(count, int) and isinstance(old.get(key), tuple) and 0 < count < len(old[key]):
                new[key] = old[key][:count] if count > 1 else old[key][0]
    if predates_releases(old):
        new |= _absent(old, PC_ControlMode=1, F_SSCornerFreq=0.6283)
        if "VS_GenEff" in old and old.number("VS_GenEff") <= 1:  # a fraction, until October 2019
            new["VS_GenEff"] = round(100 * old.number("VS_GenEff"), 9)
    return new


def _measures_wind(old: Inputs) -> bool:
    """Whether an older file acts on the hub's wind, with no estimator."""
    acts = old.get("PS_Mode") or old.get("PRC_Mode") or old.get("VS_ControlMode") in (2, 3)
    return old.get("WE_Mode") == 0 and bool(acts) and _before(old, (2, 10))


def _torque(old: Inputs) -> Changes:
    new: Changes = {}
    mode = int(old.number("VS_ControlMode")) if "VS_ControlMode" in old else None
    if mode is not None and "VS_ConstPower" not in old and ("F_NotchType" in old or _before(old, (2, 9))):
        mode, constant_power = mode // 2 + 1, mode % 2
        new |= {"VS_ControlMode": mode, "VS_ConstPower": constant_power}
    # The reference's own filter took over from those on the wind and the power that it is made of.
    wind = old.get("F_WECornerFreq", _WIND_FILTER)
    new |= _absent(old, F_WECornerFreq=wind)
    if (mode or 0) >= 2 or _before(old, (2, 10)):
        new |= _absent(old, F_VSRefSpdCornerFreq=old.get("VS_PwrFiltF", wind) if mode == 3 else wind)
    if _measures_wind(old) and isinstance(wind, int | float):
        new["F_WECornerFreq"] = rounded(_SLOWER_WIND * wind)
    if mode == 3 and _before(old, (2, 10)) and "VS_Rgn2K" in old and old.get("VS_GenEff"):
        # 2.9 takes the speed reference from electrical power, and 2.10 from mechanical power.
        new["VS_Rgn2K"] = rounded(old.number("VS_Rgn2K") * 100 / old.number("VS_GenEff"))
    return new


def _flaps_lose_their_notch(old: Inputs) -> bool:
    return old.get("Flp_Mode") == 2 and old.get("F_NotchType", 1) != 1 and "F_NumNotchFilts" not in old


def _notches(old: Inputs) -> Changes:
    if "F_NotchType" not in old or "F_NumNotchFilts" in old:
        return {}
    kind = int(old.number("F_NotchType"))
    stated = old.array("F_NotchBetaNumDen").tolist() if kind or "F_NotchBetaNumDen" in old else [0.0]
    frequency = old.number("F_NotchCornerFreq") if kind or "F_NotchCornerFreq" in old else 0.0
    numerator, denominator = [*stated, 0.25][:2]
    new: Changes = {"F_NumNotchFilts": int(kind > 0), "F_NotchFreqs": frequency}
    new |= {"F_NotchBetaNum": numerator, "F_NotchBetaDen": denominator}
    for name, on in (("F_GenSpdNotch", kind in (1, 3)), ("F_TwrTopNotch", kind in (2, 3))):
        new |= {f"{name}_N": int(on), f"{name}_Ind": int(on)}
    if _flaps_lose_their_notch(old):
        # ROSCO takes the flaps' notch from past the tower's count in the generator's list, and crashes if
        # there is none. One whose two dampings are equal passes everything.
        passing = {"F_NotchFreqs": 1.0, "F_NotchBetaNum": 1.0, "F_NotchBetaDen": 1.0}
        new |= {key: (new[key], value) if kind else value for key, value in passing.items()}
        indices = {0: 1, 2: (2, 2), 3: (1, 2)}.get(kind, 1)
        count = 2 if kind else 1
        new |= {"F_NumNotchFilts": count, "F_GenSpdNotch_N": count, "F_GenSpdNotch_Ind": indices}
    return new


def _feedback_is_in_doubt(old: Inputs) -> bool:
    """Mode 1 fed back the pitch rate up to 2.3 and the velocity from 2.4, whose files have the same keys."""
    return old.get("Fl_Mode") == 1 and "F_FlHighPassFreq" not in old and "Fl_Kp" in old


def _is_for_pitch_rate(old: Inputs) -> bool:
    return bool(abs(old.array("Fl_Kp")[0]) >= _LEAST_PITCH_RATE_GAIN)


def _tower(old: Inputs) -> Changes:
    new: Changes = {}
    if old.get("Fl_Mode") or "F_WECornerFreq" not in old:
        new |= _absent(old, F_FlHighPassFreq=_HIGH_PASS)
    if _feedback_is_in_doubt(old) and _is_for_pitch_rate(old):
        new["Fl_Mode"] = 2
    if "Fl_n" not in old and ("F_NotchType" in old or _before(old, (2, 9))):
        new |= {"Fl_n": 1, "Fl_U": 0.0}
    if "FA_HPF_CornerFreq" in old:
        new |= _absent(old, FA_HPFCornerFreq=old["FA_HPF_CornerFreq"])
    if "Y_omegaLPFast" in old or _before(old, (2, 6)):  # the gain's sign was the switch
        new |= _absent(old, TD_Mode=int("FA_KI" in old and old.array("FA_KI")[0] > 0))
    return new


def _shutdown(old: Inputs) -> Changes:
    """The one shutdown that older releases had: on high pitch, feather at the greatest rate."""
    if old.get("SD_Method") == 1 and "SD_Stage_N" not in old:  # from between 2.9 and 2.10, before stages
        return {"SD_Stage_N": 1, **_absent(old, SD_StageTime=9999.0)}
    if not old.get("SD_Mode") or "SD_Method" in old:
        return {}
    corner = old.get("SD_CornerFreq", 0.41888)
    return {
        **dict.fromkeys(("SD_TimeActivate", "SD_EnableYawError", "SD_EnableGenSpeed", "SD_EnableTime"), 0),
        **dict.fromkeys(("SD_EnablePitch", "SD_Method", "SD_Stage_N"), 1),
        **dict.fromkeys(("SD_PitchCornerFreq", "SD_YawErrorCornerFreq", "SD_GenSpdCornerFreq"), corner),
        **dict.fromkeys(("SD_MaxYawError", "SD_MaxGenSpd", "SD_Time", "SD_StageTime"), 9999.0),
        "SD_MaxTorqueRate": old.number("VS_MaxRat"),
        "SD_MaxPitchRate": old.number("PC_MaxRat"),
    }


def _later_options(old: Inputs) -> Changes:
    """What a mode came to demand, at the value that leaves it as it was."""
    new: Changes = {}
    if old.get("IPC_ControlMode"):
        new |= _absent(old, IPC_Vramp=(0.0, 0.001), IPC_KP=(0.0, 0.0), IPC_SatMode=0)
    if old.get("OL_Mode"):
        new |= _absent(old, OL_BP_Mode=0, OL_BP_FiltFreq=0.0)
        if isinstance(old.get("Ind_BldPitch"), int):  # one column served all blades before 2.9
            new["Ind_BldPitch"] = (old["Ind_BldPitch"],) * 3
    if old.get("OL_Mode") == 2:
        new |= _absent(old, Ind_R_Speed=0, Ind_R_Torque=0, Ind_R_Pitch=0)
    if old.get("PRC_Mode") == 1:
        new |= _absent(old, PRC_Comm=0)
    if old.get("AWC_Mode"):
        new |= _absent(old, AWC_phaseoffset=0.0)
    if old.get("CC_Mode") or old.get("StC_Mode"):
        new |= _absent(old, Ext_Interface=1)
    return new


def _doubts(old: Inputs) -> Iterator[Finding]:
    if old.get("Y_ControlMode") and "Y_omegaLPFast" in old:
        message = "The yaw controller of ROSCO before 2.6 has no counterpart today; set Y_ControlMode to 0."
        yield warning(UNTRANSLATABLE, message, old.origin("Y_ControlMode"))
    if old.get("Z_EnableSine") and predates_releases(old):
        message = (
            "The sinusoidal pitch excitation of ROSCO before 2.0 has no counterpart today; set Z_EnableSine"
            " to 0."
        )
        yield warning(UNTRANSLATABLE, message, old.origin("Z_EnableSine"))
    if _feedback_is_in_doubt(old):
        taken, other = ("pitch rate, today's mode 2", 1) if _is_for_pitch_rate(old) else ("velocity", 2)
        message = (
            "Fl_Mode 1 fed back the nacelle's pitch rate up to ROSCO 2.3 and its velocity in 2.4, and the file"
            f" does not tell which it is for. By the size of Fl_Kp, {old.array('Fl_Kp')[0]:g}, it is taken as"
            f" the {taken}. If that is wrong, set Fl_Mode to {other} and add the line"
            f' "{_HIGH_PASS} ! F_FlHighPassFreq".'
        )
        yield warning(_OLD, message, old.origin("Fl_Mode"))
    if old.get("WE_Mode") == 2 and _before(old, (2, 5)) and old.get("WE_GearboxRatio", 1) != 1:
        message = (
            "With WE_Mode 2 and a gearbox, ROSCO 2.3 misjudges the wind, since it limits the rotor's speed by"
            " the generator's VS_MinOMSpd. Later releases do not, so a file of 2.3 now gives other speeds below"
            " rated wind."
        )
        yield warning(_OLD, message, old.origin("WE_Mode"))
    if _flaps_lose_their_notch(old):
        message = (
            "With Flp_Mode 2, ROSCO 2.10 takes the flaps' notch filter from that of the generator speed,"
            " and crashes without one. It is given a notch that passes everything, so the flaps' signal is"
            " not notched."
        )
        yield warning(_OLD, message, old.origin("Flp_Mode"))
    for key, changed in (
        ("IPC_ControlMode", old.get("IPC_ControlMode")),
        ("Flp_Mode", old.get("Flp_Mode") == 2),
    ):
        if changed and _before(old, (2, 5)):
            message = (
                f"{key} is on, and ROSCO has filtered the blades' root moments differently since 2.5. No"
                " setting undoes that; check the gains in a run."
            )
            yield warning(_OLD, message, old.origin(key))


def _changes_of_2_10(old: Inputs) -> Iterator[Finding]:
    """What no setting undoes."""
    if not _before(old, (2, 10)):
        return
    if old.get("SD_Mode"):
        message = (
            "SD_Mode is on. An older ROSCO only feathered the blades, and 2.10 also ramps the torque down, so the"
            " rotor stops more slowly."
        )
        yield warning(_OLD, message, old.origin("SD_Mode"))
    if _measures_wind(old) and (old.get("PS_Mode") or old.get("PRC_Mode")):
        message = (
            "With WE_Mode 0, ROSCO 2.10 filters the wind otherwise. F_WECornerFreq is raised tenfold to keep the"
            " speed reference, so peak shaving and the power reference follow gusts faster than they did."
        )
        yield warning(_OLD, message, old.origin("WE_Mode"))
    modes = old.updated(_tower(old))
    for key, grade in (("TD_Mode", warning), ("IPC_ControlMode", warning), ("PA_Mode", note)):
        if modes.get(key):
            message = (
                f"{key} is on, so the blades' pitch differs from the speed loop's demand. ROSCO 2.10 takes its"
                " gains and its set point smoother from the former, and older releases from the latter. That"
                " changes the run near rated wind."
            )
            yield grade(_OLD, message, old.origin(key))


def brought_up_to_date(old: Inputs) -> Inputs:
    """The settings with which today's ROSCO behaves as the release that `old` was written for did."""
    new: Changes = {}
    for step in (_first_years, _torque, _notches, _tower, _shutdown, _later_options):
        new |= step(old)
    gone, notes = [key for key in RETIRED if key in old], [*_doubts(old), *_changes_of_2_10(old)]
    if new or gone:
        changes = [f"with {', '.join(new)} set to match"] if new else []
        changes += [f"without {', '.join(gone)}"] if gone else []
        message = (
            "The file is for an older ROSCO than 2.10, which refuses or misreads it. floatdeck writes it"
            f" {', and '.join(changes)}."
        )
        notes.append(note(_OLD, message, Origin(old.file, 1)))
    return old.without(*gone).updated(new).noting(*notes)


def servo_to_match(servo: Inputs) -> Inputs:
    """ServoDyn's inputs, fit for its ROSCO: one column of open-loop pitch once ran as collective pitch."""
    rosco = servo["DLL_InFile"]
    if not isinstance(rosco, Inputs) or not rosco.get("OL_Mode") or servo["Ptch_Cntrl"]:
        return servo
    columns = set(rosco.array("Ind_BldPitch")) if "Ind_BldPitch" in rosco else {0}
    if len(columns) > 1 or columns == {0}:
        return servo
    message = (
        "Ptch_Cntrl is set to 1, which ROSCO 2.10 demands for open-loop pitch. All blades still get the"
        " same pitch."
    )
    return servo.updated(Ptch_Cntrl=1).noting(note(_OLD, message, servo.origin("Ptch_Cntrl")))
