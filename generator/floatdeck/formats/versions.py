"""Which OpenFAST a deck is for, judged file by file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.syntax import by_position, text
from floatdeck.formats.syntax.by_label import ParsedFile
from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.formats.syntax.limits import in_words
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
            if by_position.fits_a_release("OpenFAST", text.read_lines(main_file)):
                return  # only its labels are missing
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


def _unlike(file: ParsedFile, version: str) -> str:
    """How a file differs from what `version` reads, as the rest of a sentence about it."""
    if file.inputs.kind == "MoorDyn":
        return "is laid out for MoorDyn 1, which no release of OpenFAST from 3.5 on reads"
    lacking, extra = file.differences(version)
    facts = [
        f"{verb} {in_words(keys if len(keys) < 5 else [*keys[:3], f'{len(keys) - 3} more inputs'])}"
        for verb, keys in (("lacks", lacking), ("has", extra))
        if keys
    ]
    if file.versions:
        span = " to ".join(dict.fromkeys((file.versions[0], file.versions[-1])))
        return f"is laid out for OpenFAST {span}" + (f" (it {' and '.join(facts)})" if facts else "")
    return (
        f"{' and '.join(facts)}, so it fits no release from 3.5 on"
        if facts
        else "fits no release from 3.5 on"
    )


def _one_line_off(main: ParsedFile, others: Sequence[ParsedFile]) -> str | None:
    """The release that reads all the other files, and would read the main file but for a single input."""
    fitting = (one for one in reversed(VERSIONS) if all(one in file.versions for file in others))
    return next((one for one in fitting if sum(map(len, main.differences(one))) == 1), None)


def judge(files: Sequence[ParsedFile]) -> tuple[str, list[Finding]]:
    """The deck's version, and what stands in the way of running it. The main file comes first."""
    common = [version for version in VERSIONS if all(version in file.versions for file in files)]
    if common:
        return common[-1], []
    main, present = files[0], {key for file in files for key in file.present}
    version = next((name for name, marks in _MARKS if present.intersection(marks)), OLDEST)
    fix = "floatdeck convert writes all files for one version."
    origin = Origin(main.inputs.file, 1)
    if not main.versions and (nearest := _one_line_off(main, files[1:])):
        version = nearest
    elif version not in VERSIONS:
        return version, [note("old-version", f"The deck is for a version before 3.5. {fix}", origin)]
    elif not main.versions:
        odd = dict.fromkeys(Path(file.inputs.file).name for file in files if version not in file.versions)
        message = (
            f"No release of OpenFAST reads this deck. It is nearest to {version}, which would not read"
            f" {in_words(list(odd), 'or')}. {fix}"
        )
        return version, [warning("unreleased-version", message, origin)]
    else:
        version = max(reversed(main.versions), key=lambda one: sum(one in file.versions for file in files))
    return version, [
        error(
            "mixed-versions",
            f"This file {_unlike(file, version)}. The rest of the deck is for OpenFAST {version}. {fix}",
            Origin(file.inputs.file, 1),
        )
        for file in files
        if version not in file.versions
    ]
