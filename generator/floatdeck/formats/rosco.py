"""ROSCO's settings, of any age, and its table of rotor performance."""

from __future__ import annotations

import importlib.util
import re
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from floatdeck.errors import FloatdeckError, InputError, raise_all
from floatdeck.formats import text
from floatdeck.formats.keyed import UNTRANSLATABLE
from floatdeck.formats.layout import layout
from floatdeck.model.findings import Origin, note, warning
from floatdeck.model.performance import Performance
from floatdeck.model.values import Inputs

LIBRARY_NAME = "libdiscon" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_SETTING = re.compile(r"""\s*((?:"[^"]*"|[^!"])+?)\s*!\s*([A-Za-z]\w*)(.*)""")
WORDED_SETTINGS = (
    "PerfFileName",
    "OL_Filename",
    "DLL_FileName",
    "DLL_InFile",
    "DLL_ProcName",
    "ZMQ_CommAddress",
)
_HUGE = 1e100
_LENGTHS = {
    "PC_GS_n": ("PC_GS_angles", "PC_GS_KP", "PC_GS_KI", "PC_GS_KD", "PC_GS_TF"),
    "PS_BldPitchMin_N": ("PS_WindSpeeds", "PS_BldPitchMin"),
    "WE_FOPoles_N": ("WE_FOPoles_v", "WE_FOPoles"),
    "F_NumNotchFilts": ("F_NotchFreqs", "F_NotchBetaNum", "F_NotchBetaDen"),
}
_ESSENTIAL = (
    "VS_RtPwr",
    "VS_RtTq",
    "VS_GenEff",
    "PC_RefSpd",
    "WE_BladeRadius",
    "WE_GearboxRatio",
    "F_LPFCornerFreq",
)
# ROSCO takes an absent setting as 0, which for these would switch the mode off in silence.
_NEEDED_BY_MODE = {"PS_Mode": "PS_BldPitchMin", "Fl_Mode": "Fl_Kp", "SS_Mode": "SS_PCGain"}
# The toolbox's own defaults, for filters that were once fixed in the code.
_LATER_FILTERS = {"F_WECornerFreq": 0.20944, "F_FlHighPassFreq": 0.01042, "F_VSRefSpdCornerFreq": 0.20944}
_RETIRED = (
    "VS_PwrFiltF",
    "Y_IPC_n",
    "Y_IPC_omegaLP",
    "Y_IPC_zetaLP",
    "Y_omegaLPFast",
    "Y_omegaLPSlow",
    "SD_CornerFreq",
)


def installed_package() -> Path | None:
    """The folder of the rosco package, found without importing it, which takes seconds."""
    found = importlib.util.find_spec("rosco")
    return Path(found.origin).parent if found and found.origin else None


def installed_library() -> Path | None:
    package = installed_package()
    if package is None:
        return None
    prefix = Path(sysconfig.get_path("stdlib")).parent
    folders = (package / "lib", prefix, prefix / "lib", prefix / "Library" / "lib")
    return next((folder / LIBRARY_NAME for folder in folders if (folder / LIBRARY_NAME).is_file()), None)


def is_rosco(content: str) -> bool:
    """Names from the top of the file count too, so that one cut short is not taken for another controller's."""
    return any(name in content.lower() for name in ("f_lpftype", "vs_controlmode", "pc_gs_angles"))


def _refuse_huge(numbers: Sequence[float], line: text.Line, key: str | None) -> None:
    if max(map(abs, numbers), default=0) > _HUGE:
        raise line.fault(key, f"a value is over {_HUGE:g}, too large to compute with; correct it")


def parse(content: str, path: Path) -> Inputs:
    known = {key.lower(): key for key in layout("ROSCO")}
    values: dict[str, Any] = {}
    origins: dict[str, Origin] = {}
    remarks: dict[str, str] = {}
    faults: list[FloatdeckError] = []
    for line in text.numbered(content, path):
        found = _SETTING.match(line.text) if len(line.text) < 20_000 else None
        if found is None or not found[1].strip():
            continue
        key = known.get(found[2].lower(), found[2])
        try:
            if key in WORDED_SETTINGS or found[1].startswith('"'):
                values[key] = text.unquote(found[1])
            else:
                if re.fullmatch(r"[-+]?\d+,\d+(\s+[-+]?\d+,\d+)*", found[1]) and key != "PerfTableSize":
                    raise line.fault(key, text.decimal_comma_message(found[1].split()[0]))
                numbers = tuple(text.number(word, line, key) for word in text.words(found[1]))
                _refuse_huge(numbers, line, key)
                values[key] = numbers[0] if len(numbers) == 1 else numbers
        except InputError as fault:
            faults.append(fault)
        origins[key] = line.origin
        if " ! " in found[3]:
            remarks[key] = found[3].split(" ! ", 1)[1].strip()
    raise_all(faults)
    settings = Inputs("ROSCO", values, "", str(path), origins, remarks)
    _validate(settings)
    return _brought_up_to_date(settings)


def _validate(settings: Inputs) -> None:
    faults: list[FloatdeckError] = []
    last = max(settings.origins.values(), default=Origin(settings.file, 1))
    for key in (*_ESSENTIAL, "PC_GS_n", "VS_ControlMode"):
        if not isinstance(settings.get(key), int | float):
            place = settings.origins.get(key, last)
            faults.append(InputError("ROSCO needs one number for this; is the file whole?", *place, key))
    for mode, key in _NEEDED_BY_MODE.items():
        if settings.get(mode) and key not in settings:
            faults.append(settings.fault(mode, f"it is on, but {key} is missing; is the file whole?"))
    raise_all(faults)
    for counter, keys in _LENGTHS.items():
        for key in keys:
            if settings.get(counter) and len(settings.array(key)) != settings[counter]:
                count = len(settings.array(key))
                faults.append(
                    settings.fault(key, f"it has {count} values, but {counter} is {settings[counter]}")
                )
    raise_all(faults)


def _brought_up_to_date(old: Inputs) -> Inputs:
    """The settings with which today's ROSCO behaves as the release that `old` was written for did."""
    new: dict[str, Any] = {key: value for key, value in _LATER_FILTERS.items() if key not in old}
    gone = [key for key in _RETIRED if key in old]
    notes = []
    if "F_NotchType" in old:
        kind = int(old.number("F_NotchType"))
        numerator, denominator = [*old.array("F_NotchBetaNumDen").tolist(), 0.25][:2]
        new |= {"F_NumNotchFilts": int(kind > 0), "F_NotchFreqs": old.number("F_NotchCornerFreq")}
        new |= {"F_NotchBetaNum": numerator, "F_NotchBetaDen": denominator}
        for name, on in (("F_GenSpdNotch", kind in (1, 3)), ("F_TwrTopNotch", kind in (2, 3))):
            new |= {f"{name}_N": int(on), f"{name}_Ind": int(on)}
        gone += ["F_NotchType", "F_NotchCornerFreq", "F_NotchBetaNumDen"]
    if "VS_ConstPower" not in old:
        tracking, constant_power = divmod(int(old["VS_ControlMode"]), 2)
        new |= {"VS_ControlMode": tracking + 1, "VS_ConstPower": constant_power}
    if "F_FlHighPassFreq" not in old and old.get("Fl_Mode") == 1:
        new["Fl_Mode"] = 2  # before 2.4 the one mode fed back the nacelle's pitch rate
    if "Fl_n" not in old:
        new |= {"Fl_n": 1, "Fl_U": 0.0}
    if "FA_HPF_CornerFreq" in old:
        new["FA_HPFCornerFreq"] = old["FA_HPF_CornerFreq"]
        gone.append("FA_HPF_CornerFreq")
    if "TD_Mode" not in old:
        new["TD_Mode"] = int(old.array("FA_KI")[0] > 0) if "FA_KI" in old else 0
    if old.get("IPC_ControlMode"):
        new |= {
            k: v
            for k, v in (("IPC_Vramp", (0.0, 0.001)), ("IPC_KP", (0.0, 0.0)), ("IPC_SatMode", 0))
            if k not in old
        }
    if old.get("SD_Mode") and "SD_Method" not in old:
        new |= _shutdown(old)
    if old.get("Y_ControlMode") and "Y_omegaLPFast" in old:
        message = "The yaw controller of ROSCO before 2.6 has no counterpart today; set Y_ControlMode to 0."
        notes.append(warning(UNTRANSLATABLE, message, old.origin("Y_ControlMode")))
    if new or gone:
        message = (
            "The file is for an older ROSCO than 2.10, which refuses or misreads it. floatdeck writes it"
            f" with {', '.join(new)} set to match" + (f", and without {', '.join(gone)}." if gone else ".")
        )
        notes.append(note("old-rosco", message, Origin(old.file, 1)))
    return old.without(*gone).updated(new).noting(*notes)


def _shutdown(old: Inputs) -> dict[str, Any]:
    """The one shutdown that older releases had: on high pitch, feather at the greatest rate."""
    corner = old.get("SD_CornerFreq", 0.41888)
    return {
        **dict.fromkeys(("SD_TimeActivate", "SD_EnableYawError", "SD_EnableGenSpeed", "SD_EnableTime"), 0),
        **dict.fromkeys(("SD_EnablePitch", "SD_Method", "SD_Stage_N"), 1),
        **dict.fromkeys(("SD_PitchCornerFreq", "SD_YawErrorCornerFreq", "SD_GenSpdCornerFreq"), corner),
        **dict.fromkeys(("SD_MaxYawError", "SD_MaxGenSpd", "SD_Time", "SD_StageTime"), 9999.0),
        "SD_MaxTorqueRate": old.number("VS_MaxRat"),
        "SD_MaxPitchRate": old.number("PC_MaxRat"),
    }


def read_performance(path: Path) -> Performance:
    content = text.read_text(path)
    blocks: list[list[list[float]]] = []
    fresh = True
    for line in text.numbered(content, path):
        if line.text.lstrip().startswith("#"):
            fresh = True
        elif line.text.strip():
            if fresh:
                blocks.append([])
            fresh = False
            row = list(text.numbers(line.text, line, None))
            _refuse_huge(row, line, None)
            if len(blocks) > 3 and len(row) != len(blocks[0][0]):
                raise line.fault(None, f"the row has {len(row)} values, for {len(blocks[0][0])} pitch angles")
            blocks[-1].append(row)
    if len(blocks) < 6 or any(len(block) != len(blocks[1][0]) for block in blocks[3:6]):
        message = "pitch angles, tip-speed ratios, a wind speed and whole tables of Cp, Ct and Cq are due"
        raise InputError(message + "; is the file cut short?", str(path), content.count("\n"))
    pitch, ratio = np.radians(blocks[0][0]), np.array(blocks[1][0], dtype=float)
    if min(len(pitch), len(ratio)) < 4 or (np.diff(pitch) <= 0).any() or (np.diff(ratio) <= 0).any():
        raise InputError("at least four rising pitch angles and tip-speed ratios are needed", str(path), 5)
    return Performance(
        pitch, ratio, np.array(blocks[3], dtype=float), np.array(blocks[4], dtype=float), content
    )
