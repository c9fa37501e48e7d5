"""ROSCO files of each age, made by editing our own."""

import re

from decks import copy_of

_CAME_WITH = {
    "2.0": "Flp_Mode",
    "2.5": "F_WECornerFreq F_FlHighPassFreq OL_Mode",
    "2.6": "TD_Mode PA_Mode Ext_Mode ZMQ_Mode F_YawErr",
    "2.7": "PF_Mode",
    "2.8": "Echo AWC_Mode CC_Mode StC_Mode",
    "2.9": "VS_ConstPower F_NumNotchFilts F_NotchFreqs F_NotchBetaNum F_NotchBetaDen F_GenSpdNotch_N F_GenSpdNotch_Ind"
    " F_TwrTopNotch_N F_TwrTopNotch_Ind PRC_Mode TRA_Mode Fl_n Fl_U DT_Out Ext_Interface",
    "2.10": "F_VSRefSpdCornerFreq VS_FBP SU_Mode",
}
RELEASES = ("1.0", *_CAME_WITH)
FLAPS = {"F_FlpCornerFreq": "5.0 0.7", "Flp_Angle": 0.0, "Flp_Kp": 0.0, "Flp_Ki": 0.0, "Flp_MaxPit": 0.17}
SPEEDS = {"PRC_n": 2, "PRC_LPF_Freq": 0.08, "PRC_WindSpeeds": "3.0 25.0", "PRC_GenSpeeds": "100.0 110.0"}
OPEN_LOOP = {"OL_Mode": 1, "OL_Filename": '"series.dat"', "Ind_Breakpoint": 1, "Ind_BldPitch": 2}


def with_settings(folder, release="2.10", **settings):
    """The OC4 semi in `folder`, its DISCON.IN as `release` had it, with `settings`; None deletes one."""
    path = copy_of("oc4-semi", folder) / "DISCON.IN"
    later = RELEASES[RELEASES.index(release) + 1 :]
    changes = dict.fromkeys(key for one in later for key in _CAME_WITH[one].split())
    if "2.9" in later:
        changes |= {"F_NotchType": 2, "F_NotchCornerFreq": 2.711, "F_NotchBetaNumDen": "0.0 0.25"}
    if "2.6" in later:
        changes |= {"Y_omegaLPFast": 1.0}
    changes |= settings
    kept = [
        line for line in path.read_text().splitlines() if re.match(r"[^!]*!? ?(\w*)", line)[1] not in changes
    ]
    added = [f"{value} ! {key} - set" for key, value in changes.items() if value is not None]
    path.write_text("\n".join([*kept, *added, ""]))
    (folder / "series.dat").write_text("0.0 0.2\n100.0 0.2\n")
    return folder
