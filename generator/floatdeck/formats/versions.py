"""Which OpenFAST a deck is for, judged file by file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.by_label import ParsedFile
from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.model.findings import Finding, Origin, error, note, warning
from floatdeck.model.typed.version import short_version

# The newest mark that a deck bears gives its version, where no release would read all of its files.
_MARKS = (
    ("5.0", ("ModCoupling", "PitchDOF", "PitNeut(1)", "WvCrntMod", "NAddDOF")),
    ("4.2", ("HubIner_Teeter",)),
    ("4.1", ("NPropSetsRec",)),
    ("4.0", ("CompSeaSt", "YawFrctMod", "ExctnDisp")),
    ("3.4 or older", ("MHK",)),
    ("3.0 or older", ("CalcSteady",)),
)
OLDEST = "FAST 8 to 2.3"
# Main files from before FAST 8.16: a name that they have, one that they lack, and what they are.
_TOO_OLD = (
    ("adamsprep", "compelast", "FAST 7 or older"),
    ("compelast", "compinflow", "FAST 8.10 or older"),
    ("compinflow", "linearize", "FAST 8.12 or 8.15"),
)


def refuse_too_old(main_file: Path) -> None:
    """Name the version of a whole main file that is older than any that floatdeck reads."""
    names = set(re.findall(r"\w+", text.read_text(main_file).lower()))
    if "outfmt" not in names or names & {"lintimes", "lininputs", "mhk"}:
        return
    for has, lacks, name in _TOO_OLD:
        if has in names and lacks not in names:
            message = (
                f"this is a main file of {name}, and the oldest that floatdeck reads is FAST 8.16; update the"
                " deck with the converters of NREL's MATLAB toolbox for OpenFAST"
            )
            raise InputError(message, str(main_file), 1)


def writable(version: str | float) -> str:
    """The version that floatdeck writes for one that a user or a deck names."""
    short = short_version(version)
    if short is None or short not in VERSIONS:
        raise InputError(f"floatdeck writes OpenFAST {', '.join(VERSIONS)}, not {version}", key="version")
    return short


def nearest_writable(version: str) -> str:
    return version if version in VERSIONS else VERSIONS[0]


def _span(versions: Sequence[str]) -> str:
    return (
        "no release from 3.5 on" if not versions else " to ".join(dict.fromkeys((versions[0], versions[-1])))
    )


def judge(files: Sequence[ParsedFile]) -> tuple[str, list[Finding]]:
    """The deck's version, and what stands in the way of running it. The main file comes first."""
    common = [version for version in VERSIONS if all(version in file.versions for file in files)]
    if common:
        return common[-1], []
    main, present = files[0], {key for file in files for key in file.present}
    version = next((name for name, marks in _MARKS if present.intersection(marks)), OLDEST)
    fix = "floatdeck convert writes all files for one version."
    origin = Origin(main.inputs.file, 1)
    if version not in VERSIONS:
        return version, [note("old-version", f"The deck is for a version before 3.5. {fix}", origin)]
    if not main.versions:
        odd = ", ".join(
            dict.fromkeys(Path(file.inputs.file).name for file in files if version not in file.versions)
        )
        message = f"No release reads this deck; its layout is that of {version}, except for {odd}. {fix}"
        return version, [warning("unreleased-version", message, origin)]
    version = max(reversed(main.versions), key=lambda one: sum(one in file.versions for file in files))
    return version, [
        error(
            "mixed-versions",
            f"This file is laid out for OpenFAST {_span(file.versions)}, the rest of the deck for {version}."
            f" {fix}",
            Origin(file.inputs.file, 1),
        )
        for file in files
        if version not in file.versions
    ]
