"""AeroDyn 14's file, whose lines depend on its values. The facts are from AD14_GetInput in AeroSubs.f90."""

from __future__ import annotations

from itertools import dropwhile

from floatdeck.errors import raise_all
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.text import Line
from floatdeck.model.values import Inputs, is_number

_NEW_TOWER = ("TwrPotent", "TwrShadow", "TwrFile", "CalcTwrAero")
_OLD_TOWER = ("ShadHWid", "T_Shad_Refpt")
_TABLE_CHOICES = ("SINGLE", "RENUM", "USER")
_NUMBERS_IN_A_ROW = 5


def _is_new_tower(shadow: object) -> bool:
    return "NEWTOWER" in str(shadow).upper()


def absent_lines(shadow: object) -> tuple[str, ...]:
    """The inputs that have no line in a file with this TwrShad."""
    return _OLD_TOWER if _is_new_tower(shadow) else _NEW_TOWER


def reads_tower_file(inputs: Inputs) -> bool:
    return any(inputs.get(key) for key in ("TwrPotent", "TwrShadow", "CalcTwrAero"))


def whole_row(row: Line) -> Line:
    """A row of the blade's table. AeroDyn only searches it for PRINT, so that column may be missing."""
    cells = text.word_ends(text.split_remark(row.text)[0])
    if len(cells) != _NUMBERS_IN_A_ROW:
        return row
    end = cells[-1][1]
    return Line(f"{row.text[:end]} NOPRINT {row.text[end:]}", row.origin)


def labelled_tail(lines: list[Line]) -> list[Line]:
    """The lines after the blade's table. The first may choose among an airfoil's tables, and has no label as a rule."""
    lines = list(dropwhile(lambda line: not text.words(line.text), lines))
    choice = text.unquote(text.words(lines[0].text)[0]) if lines else ""
    return [Line(f"{choice} MultiTab", lines[0].origin)] if choice.upper() in _TABLE_CHOICES else lines


def require_tower(inputs: Inputs) -> None:
    """The lines of one of the two tower models must all be there."""
    shadow = inputs["TwrShad"]
    if not _is_new_tower(shadow) and (isinstance(shadow, bool) or not is_number(shadow)):
        raise inputs.fault("TwrShad", f"{shadow} is neither a number nor NEWTOWER; correct the value")
    due = _NEW_TOWER if _is_new_tower(shadow) else _OLD_TOWER
    faults = [
        inputs.fault("TwrShad", f"it is {shadow}, so a line for {key} must follow; add that line")
        for key in due
        if key not in inputs
    ]
    faults += [
        inputs.fault(key, f"AeroDyn 14 has no such line when TwrShad is {shadow}; remove it")
        for key in absent_lines(shadow)
        if key in inputs
    ]
    raise_all(faults)
