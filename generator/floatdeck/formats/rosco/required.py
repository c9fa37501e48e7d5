"""Which settings ROSCO 2.10 demands, and how many values each has. It takes any other absent one as 0."""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.errors import InputError
from floatdeck.model.findings import Origin
from floatdeck.model.values import Inputs

_ARRAYS = {
    "F_NumNotchFilts": "F_NotchFreqs F_NotchBetaNum F_NotchBetaDen",
    "F_GenSpdNotch_N": "F_GenSpdNotch_Ind",
    "F_TwrTopNotch_N": "F_TwrTopNotch_Ind",
    "PC_GS_n": "PC_GS_angles PC_GS_KP PC_GS_KI PC_GS_KD PC_GS_TF",
    "VS_n": "VS_KP VS_KI",
    "VS_FBP_n": "VS_FBP_U VS_FBP_Omega VS_FBP_Tau",
    "PRC_Table_n": "PRC_R_Table PRC_Pitch_Table",
    "PRC_n": "PRC_WindSpeeds PRC_GenSpeeds",
    "WE_FOPoles_N": "WE_FOPoles_v WE_FOPoles",
    "PS_BldPitchMin_N": "PS_WindSpeeds PS_BldPitchMin",
    "SU_LoadStages_N": "SU_LoadStages SU_LoadRampDuration SU_LoadHoldDuration",
    "SD_Stage_N": "SD_StageTime SD_StagePitch SD_MaxTorqueRate SD_MaxPitchRate",
    "Fl_n": "Fl_Kp Fl_U",
    "AWC_NumModes": "AWC_n AWC_harmonic AWC_freq AWC_amp AWC_clockangle",
    "CC_Group_N": "CC_GroupIndex Ind_CableControl",
    "StC_Group_N": "StC_GroupIndex Ind_StructControl",
}
COUNTED_BY = {key: counter for counter, keys in _ARRAYS.items() for key in keys.split()}
_LENGTHS = {
    **dict.fromkeys(
        ("F_FlCornerFreq", "F_FlpCornerFreq", "PerfTableSize", "Y_ErrThresh", "AWC_CntrGains"), 2
    ),
    **dict.fromkeys(("IPC_Vramp", "IPC_KP", "IPC_KI", "IPC_aziOffset"), 2),
    **dict.fromkeys(("PF_Offsets", "PF_TimeStuck"), 3),
    "RP_Gains": 4,
}
# With these are those that ROSCO reads as 0 when absent, and then refuses for being 0.
_ALWAYS = (
    "F_LPFType F_LPFCornerFreq F_SSCornerFreq F_WECornerFreq PC_GS_n PC_MaxRat PC_MinRat PC_RefSpd VS_GenEff"
    " VS_MaxRat VS_MaxTq VS_MinTq VS_RtPwr VS_RtTq VS_RefSpd VS_n VS_KP VS_KI WE_BladeRadius WE_GearboxRatio"
)
_ON: tuple[int, ...] = ()  # any value but 0
_BY_MODE = (
    ("F_LPFType", (2,), "F_LPFDamping"),
    ("F_NumNotchFilts", _ON, f"{_ARRAYS['F_NumNotchFilts']} F_GenSpdNotch_N F_TwrTopNotch_N"),
    *((key, _ON, _ARRAYS[key]) for key in ("F_GenSpdNotch_N", "F_TwrTopNotch_N", "SU_LoadStages_N")),
    ("PC_ControlMode", _ON, f"{_ARRAYS['PC_GS_n']} PC_MaxPit PC_MinPit PC_FinePit PC_Switch"),
    (
        "IPC_ControlMode",
        _ON,
        "IPC_Vramp IPC_SatMode IPC_IntSat IPC_KP IPC_KI IPC_aziOffset IPC_CornerFreqAct",
    ),
    ("VS_ControlMode", (1,), "VS_ArSatTq"),
    ("VS_ControlMode", (0, 1, 3, 4), "VS_Rgn2K"),
    ("VS_ControlMode", (2, 3, 4), "VS_TSRopt F_VSRefSpdCornerFreq"),
    ("VS_FBP", _ON, f"VS_FBP_n {_ARRAYS['VS_FBP_n']}"),
    ("SS_Mode", _ON, "SS_VSGain SS_PCGain"),
    ("PRC_Mode", _ON, f"PRC_n PRC_LPF_Freq {_ARRAYS['PRC_n']}"),
    ("PRC_Mode", (1,), "PRC_Comm"),
    ("WE_Mode", _ON, "WE_Jtot PerfFileName PerfTableSize"),
    ("WE_Mode", (1,), "WE_Gamma"),
    ("WE_Mode", (2,), f"WE_RhoAir WE_FOPoles_N {_ARRAYS['WE_FOPoles_N']}"),
    ("Y_ControlMode", _ON, "F_YawErr Y_uSwitch Y_ErrThresh Y_Rate Y_MErrSet Y_IPC_IntSat Y_IPC_KP Y_IPC_KI"),
    ("TRA_Mode", _ON, "TRA_ExclSpeed TRA_ExclBand TRA_RateLimit"),
    ("TD_Mode", _ON, "FA_KI FA_HPFCornerFreq FA_IntSat"),
    ("PS_Mode", _ON, f"PS_BldPitchMin_N {_ARRAYS['PS_BldPitchMin_N']}"),
    (
        "SU_Mode",
        _ON,
        "SU_StartTime SU_FW_MinDuration SU_RotorSpeedThresh SU_RotorSpeedCornerFreq SU_LoadStages_N",
    ),
    ("SD_Mode", _ON, "SD_TimeActivate SD_EnablePitch SD_EnableYawError SD_EnableGenSpeed SD_EnableTime"),
    ("SD_Mode", _ON, "SD_MaxPit SD_PitchCornerFreq SD_MaxYawError SD_YawErrorCornerFreq SD_MaxGenSpd"),
    ("SD_Mode", _ON, "SD_GenSpdCornerFreq SD_Time SD_Method SD_Stage_N SD_MaxTorqueRate SD_MaxPitchRate"),
    ("SD_Method", (1,), "SD_StageTime"),
    ("SD_Method", (2,), "SD_StagePitch"),
    ("Fl_Mode", _ON, "F_FlCornerFreq F_FlHighPassFreq Fl_Kp"),
    ("Flp_Mode", _ON, "F_FlpCornerFreq Flp_Angle Flp_Kp Flp_Ki Flp_MaxPit"),
    ("OL_Mode", _ON, "OL_Filename OL_BP_Mode OL_BP_FiltFreq Ind_Breakpoint"),
    ("OL_Mode", (2,), "Ind_Azimuth Ind_R_Speed Ind_R_Torque Ind_R_Pitch RP_Gains"),
    ("PA_Mode", _ON, "PA_CornerFreq PA_Damping"),
    ("PF_Mode", (1,), "PF_Offsets"),
    ("PF_Mode", (2,), "PF_TimeStuck"),
    ("AWC_Mode", _ON, "AWC_NumModes AWC_freq AWC_amp AWC_clockangle AWC_phaseoffset"),
    ("AWC_Mode", (1,), "AWC_n"),
    ("AWC_Mode", (2, 3, 4, 5), "AWC_harmonic"),
    ("AWC_Mode", (3, 4, 5), "AWC_CntrGains"),
    ("Ext_Mode", _ON, "DLL_FileName DLL_InFile DLL_ProcName"),
    ("ZMQ_Mode", _ON, "ZMQ_CommAddress ZMQ_UpdatePeriod"),
    ("CC_Mode", _ON, "CC_Group_N CC_GroupIndex CC_ActTau"),
    ("CC_Mode", (2,), "Ind_CableControl"),
    ("StC_Mode", _ON, "StC_Group_N StC_GroupIndex"),
    ("StC_Mode", (2,), "Ind_StructControl"),
)


def _demanded(settings: Inputs) -> dict[str, str]:
    """Each setting that ROSCO cannot do without, and the mode that asks for it, if one does."""
    rules = list(_BY_MODE)
    if not settings.get("PRC_Comm"):
        rules.append(("PRC_Mode", (2,), "PRC_R_Torque PRC_R_Speed PRC_R_Pitch"))
    if settings.get("PRC_R_Pitch", int(not settings.get("PRC_Comm"))) != 1:
        rules.append(("PRC_Mode", (2,), f"PRC_Table_n {_ARRAYS['PRC_Table_n']}"))
    if settings.get("Fl_n") != 1:
        rules.append(("Fl_n", _ON, "Fl_U"))
    wanted = dict.fromkeys(_ALWAYS.split(), "")
    for mode, values, keys in rules:
        value = settings.get(mode, 0)
        if value in values if values else value:
            wanted |= {key: mode for key in keys.split() if key not in wanted}
    return wanted


def missing(settings: Inputs) -> dict[str, str]:
    return {key: mode for key, mode in _demanded(settings).items() if key not in settings}


def unmet(settings: Inputs) -> Iterator[tuple[str, InputError]]:
    """What stops ROSCO as it reads these settings, each after the mode that asks for it, if one does."""
    last = max(settings.origins.values(), default=Origin(settings.file, 1))
    for key, mode in _demanded(settings).items():
        if key not in settings and mode in settings:
            yield (
                mode,
                settings.fault(
                    mode, f"it is {settings[mode]}, so ROSCO needs {key}, which is missing; add it"
                ),
            )
        elif key not in settings:
            yield mode, InputError("ROSCO needs this, and it is missing; is the file whole?", *last, key)
        elif isinstance(settings[key], int | float | tuple):
            counter, count = COUNTED_BY.get(key, ""), len(settings.array(key))
            due = settings.get(counter) or _LENGTHS.get(key, 1)
            if count != due:
                why = f"{counter} is {due}" if settings.get(counter) else f"ROSCO reads {due}"
                yield mode, settings.fault(key, f"it has {count} values, but {why}")


def with_defaults(settings: Inputs) -> Inputs:
    """The settings with the absent ones that floatdeck works with, at values that change nothing."""
    count = int(settings.number("PC_GS_n"))
    new: dict[str, object] = {
        key: (0.0,) * count if count > 1 else 0.0
        for key in ("PC_GS_angles", "PC_GS_KP", "PC_GS_KI")
        if 0 < count <= 1024 and (key not in settings or len(settings.array(key)) != count)
    }
    unused = {"F_FlHighPassFreq": 0.01042, "Fl_n": 1, "Fl_U": 0.0, "TD_Mode": 0, "VS_ConstPower": 0}
    return settings.updated(new | {key: value for key, value in unused.items() if key not in settings})
