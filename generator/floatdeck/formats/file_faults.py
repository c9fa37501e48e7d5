"""What stops OpenFAST in the files as they stand, and is no longer to be seen in the deck that was read."""

from __future__ import annotations

from collections.abc import Sequence

from floatdeck.formats.syntax.by_label import MISLABELLED, SPARE_VALUES, ParsedFile
from floatdeck.formats.syntax.layout import VERSIONS, layout
from floatdeck.formats.syntax.limits import breaches
from floatdeck.formats.syntax.line_faults import SHIFTED, line_faults
from floatdeck.formats.syntax.text import Line, split_remark, words
from floatdeck.model.findings import Finding, error
from floatdeck.model.values import Inputs, Table

# Reading turns these into the presence of a module, or into another version's inputs.
_TRANSLATED = {
    "OpenFAST": ("CompServo", "CompSeaSt", "CompHydro", "CompMooring"),
    "AeroDyn": ("WakeMod", "AFAeroMod", "UAMod", "SkewMod"),
    "StC": ("StC_DOF_MODE",),
}


def faults_of_files(files: Sequence[ParsedFile], version: str) -> list[Finding]:
    if version not in VERSIONS:
        return []
    found = []
    for file in files:
        found += line_faults(file, version)
        if version in file.versions:
            found += breaches(file.inputs, version, {}, _TRANSLATED.get(file.inputs.kind, ()))
    return found


def _unheaded_tables(mooring: Inputs) -> list[Finding]:
    """MoorDyn passes over the two lines after a section's heading, whatever they hold."""
    found = []
    for key, table in mooring.values.items():
        if isinstance(table, Table) and table and key in mooring.origins:
            heading, first = mooring.origins[key], table.rows[0].origin
            if heading.file == first.file and first.line - heading.line < 3:
                message = (
                    "MoorDyn takes the two lines after a section's heading for names and units, and so loses"
                    " this row. Add the missing line above it."
                )
                found.append(error(SHIFTED, message, first))
    return found


def faults_of_moordyn(mooring: Inputs, lines: Sequence[Line], version: str) -> list[Finding]:
    """What stops MoorDyn 2 in a file whose meaning is plain."""
    if version not in VERSIONS:
        return []
    found, texts = _unheaded_tables(mooring), {line.origin: line.text for line in lines}
    for key in ("Bodies", "Rods", "Points"):
        due = len(layout("MoorDyn")[key].columns)
        for row in mooring.table(key):
            cells = words(split_remark(texts[row.origin])[0])
            if len(cells) > due:
                message = f"This row has {len(cells)} words, and MoorDyn stops unless it has {due}."
                message += " Put a ! before a remark."
                found.append(error(SPARE_VALUES, message, row.origin))
            elif key == "Points" and cells[1].upper() in ("CONNECT", "CON") and float(version) >= 4.0:
                message = f"From OpenFAST 4.0 on, MoorDyn stops at the attachment {cells[1]}. Write Free."
                found.append(error(MISLABELLED, message, row.origin))
    return found


def translated_keys(kind: str) -> tuple[str, ...]:
    """The inputs whose ranges are judged here, as their files spell them."""
    return _TRANSLATED.get(kind, ())
