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
from floatdeck.formats.rosco import older_releases, required
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.findings import Finding, Origin, error, warning
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import Inputs

LIBRARY_NAME = "libdiscon" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_SETTING = re.compile(r"""\s*((?:"[^"]*"|[^!"])+?)\s*!\s*([A-Za-z]\w*)(.*)""")
_WORD = re.compile(r"""[^\s,!;'"]+""")  # as ROSCO splits a line
_NUMBER = re.compile(r"[-+]?\.?\d\S*")
_LONGEST_LINE = 20_000
WORDED_SETTINGS = (
    "PerfFileName",
    "OL_Filename",
    "DLL_FileName",
    "DLL_InFile",
    "DLL_ProcName",
    "ZMQ_CommAddress",
)
_HUGE = 1e100
# A file that lacks what one of these modes asks for gives no figures. What another lacks is only a finding.
_BEHIND_FIGURES = (
    *(
        "",
        "F_LPFType",
        "F_NumNotchFilts",
        "F_GenSpdNotch_N",
        "F_TwrTopNotch_N",
        "PC_ControlMode",
        "VS_ControlMode",
    ),
    *("SS_Mode", "PRC_Mode", "WE_Mode", "TD_Mode", "PS_Mode", "Fl_Mode", "Fl_n", "PA_Mode"),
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


def _setting(line: str, known: dict[str, str]) -> tuple[str, str, str] | None:
    """A line's values, name and the rest. ROSCO takes "!" for a space, so a line needs none and may start with one."""
    found = _SETTING.match(line)
    usual = (found[1], found[2], found[3]) if found and found[1].strip() else None
    if usual and usual[1].lower() in known and usual[0].split()[-1].lower() not in known:
        return usual
    for n, word in enumerate(_WORD.finditer(line)):
        before = line[: word.start()].replace("!", " ").replace(";", " ").strip()
        if n and word[0].lower() in known:
            worded = known[word[0].lower()] in WORDED_SETTINGS
            numeric = all(map(_NUMBER.fullmatch, _WORD.findall(before)))
            remarked = line.lstrip().startswith("!")
            if n == 1 if worded else numeric and (n == 1 or not remarked):
                return before, word[0], line[word.end() :]
        if n and not _NUMBER.fullmatch(word[0]):
            break
    return usual


def _numbers(written: str, line: text.Line, key: str) -> float | tuple[float, ...]:
    if re.fullmatch(r"[-+]?\d+,\d+(\s+[-+]?\d+,\d+)*", written) and key != "PerfTableSize":
        raise line.fault(key, text.decimal_comma_message(written.split()[0]))
    numbers = tuple(text.number(word, line, key) for word in text.words(written))
    _refuse_huge(numbers, line, key)
    return numbers[0] if len(numbers) == 1 else numbers


def parse(content: str, path: Path) -> Inputs:
    known = {key.lower(): key for key in (*layout("ROSCO"), *older_releases.RETIRED)}
    values: dict[str, Any] = {}
    origins: dict[str, Origin] = {}
    remarks: dict[str, str] = {}
    faults: dict[str, FloatdeckError] = {}
    notes: dict[str, Finding] = {}
    for line in text.numbered(content, path):
        found = _setting(line.text, known) if len(line.text) < _LONGEST_LINE else None
        if found is None:
            continue
        written, name, rest = found
        key = known.get(name.lower(), name)
        faults.pop(key, None)  # the last line for a setting is the one that counts
        notes.pop(key, None)
        try:
            worded = key in WORDED_SETTINGS or (written.startswith('"') and name.lower() not in known)
            values[key] = text.unquote(written) if worded else _numbers(written.strip('"'), line, key)
        except InputError as fault:
            if name.lower() in known:
                faults[key] = fault
            elif len(written.split()) == 1:  # a setting of someone's own build; more words are prose
                values[key] = written
        if line.text.lstrip().startswith("!"):
            message = f'ROSCO takes {key} from this line, although it starts with "!". Delete it if it is not meant.'
            notes[key] = warning("mislabelled-input", message, line.origin)
        origins[key] = line.origin
        if " ! " in rest:
            remarks[key] = rest.split(" ! ", 1)[1].strip()
    raise_all(list(faults.values()))
    return _fit_to_load(Inputs("ROSCO", values, "", str(path), origins, remarks, tuple(notes.values())))


def _fit_to_load(old: Inputs) -> Inputs:
    settings = older_releases.brought_up_to_date(old)
    excused = "Y_ControlMode" if "Y_omegaLPFast" in old else ""  # that has a finding of its own
    lacking = [key for key, mode in required.missing(settings).items() if not mode or mode != excused]
    if lacking and older_releases.predates_releases(old):
        raise InputError(
            "this file is for a ROSCO of 2019 or before; the oldest release that floatdeck reads is 1.0, of"
            f" January 2020. It lacks {', '.join(lacking)}; add what is lacking, or write the file again"
            " with the ROSCO toolbox",
            old.file,
            1,
        )
    unmet = [(mode, fault) for mode, fault in required.unmet(settings) if not mode or mode != excused]
    raise_all([fault for mode, fault in unmet if mode in _BEHIND_FIGURES])
    findings = (
        error("controller-settings", f"{fault.key}: {fault.message}.", Origin(old.file, fault.line or 1))
        for _, fault in unmet
    )
    return required.with_defaults(settings).noting(*findings, *_other_programs(settings))


def _other_programs(settings: Inputs) -> list[Finding]:
    needs = {
        "ZMQ_Mode": "a ROSCO that was built with ZeroMQ, and a server to talk to",
        "Ext_Mode": "the other library that DLL_FileName names here, which stays where it is",
    }
    return [
        warning(
            "outside-control",
            f"{key} is on, so the run needs {need}. Set it to 0 to run without.",
            settings.origin(key),
        )
        for key, need in needs.items()
        if settings.get(key)
    ]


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
        message = (
            "pitch angles, tip-speed ratios, a wind speed and complete tables of Cp, Ct and Cq are expected"
        )
        raise InputError(message + "; is the file cut short?", str(path), content.count("\n"))
    pitch, ratio = np.radians(blocks[0][0]), np.array(blocks[1][0], dtype=float)
    if min(len(pitch), len(ratio)) < 4 or (np.diff(pitch) <= 0).any() or (np.diff(ratio) <= 0).any():
        raise InputError("at least four rising pitch angles and tip-speed ratios are needed", str(path), 5)
    return Performance(
        pitch, ratio, np.array(blocks[3], dtype=float), np.array(blocks[4], dtype=float), content
    )
