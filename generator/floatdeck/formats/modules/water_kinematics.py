"""MoorDyn's file of waves and current on the lines, whose codes and tables changed in OpenFAST 4.1."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Finding, Origin, warning
from floatdeck.model.mooring.line_water import LineWater, Rows, Waves
from floatdeck.model.values import Attachment, rounded

SERIES_FILE = "WaveElevation.dat"
NONE, OWN, SEA_STATE = 0, 1, 2  # WaveKinMod and CurrentMod, from 4.1 on
_OWN_WAVES_BEFORE = 3  # WaveKinMod for a series, before 4.1
_HEIGHTS_SINCE = 4.1  # before it, the current is listed by depth from the surface down
_UNUSED_AXIS, _LISTED, _EVEN = 0, 1, 2
_MOST_ENTRIES = 100  # MoorDyn's arrays for an axis and for the current
_MOST_EVEN_ENTRIES = 10_000
_SERIES_HEADINGS = 2  # lines; 3.5 skips just so many


def _leading_numbers(line: Line) -> tuple[float, ...]:
    found = [*map(text.to_number, text.words(line.text)), None]
    return tuple(float(value) for value in found[: found.index(None)] if value is not None)


def _series(lines: list[Line], version: float) -> Rows:
    rows = []
    for line in lines[_SERIES_HEADINGS if version < 4.0 else 0 :]:
        if len(row := _leading_numbers(line)) >= 2:
            rows.append(row[:2])
        elif rows and line.text.strip():
            raise line.fault("WaveKinFile", "a time and an elevation are due here")
    if len(rows) < 2 or rows[1][0] <= rows[0][0]:
        raise lines[0].fault("WaveKinFile", "two or more rows of rising time and elevation are due")
    (start, first), (then, second) = rows[:2]
    if start > 0:  # 3.5 extrapolates back to 0, and later versions demand that row
        rows.insert(0, (0.0, rounded(first - start * (second - first) / (then - start))))
    return tuple(rows)


def _other_way_up(current: Rows) -> Rows:
    return tuple((0.0 - level, *velocity) for level, *velocity in reversed(current))


class _Reader:
    """By position, as MoorDyn reads."""

    def __init__(self, lines: list[Line], version: float) -> None:
        self.lines, self.version = lines, version
        self.rest: Iterator[Line] = iter(lines)
        self.notes: list[Finding] = []

    def line(self, key: str) -> Line:
        found = next((line for line in self.rest if line.text.strip()), None)
        if found is None:
            raise self.lines[-1].fault(key, "the file ends before this input; is it a whole WaterKin file?")
        return found

    def skip(self, count: int) -> None:
        for _ in range(count):
            next(self.rest, None)

    def number(self, key: str) -> tuple[float, Line]:
        line = self.line(key)
        return float(text.number([*text.words(line.text), ""][0], line, key)), line

    def axis(self, name: str, used: bool) -> tuple[float, ...]:
        key = f"{name} grid"
        kind, _ = self.number(key)
        line = self.line(key)
        entries = _leading_numbers(line)
        if kind == _UNUSED_AXIS or not used:
            return (0.0,)
        if kind == _LISTED and 0 < len(entries) <= _MOST_ENTRIES:
            return entries
        if kind != _EVEN or len(entries) < 3 or not 2 <= entries[2] <= _MOST_EVEN_ENTRIES:
            message = f"give up to {_MOST_ENTRIES} places after a 1, or the first, last and count after a 2"
            raise line.fault(key, message)
        if self.version < 4.0:
            message = (
                f"OpenFAST 3.5 misplaces the inner points of this evenly spaced {key}. floatdeck spaces them"
                " evenly, as later versions do, so the waves on the lines change."
            )
            self.notes.append(warning("translated-input", message, line.origin))
        return tuple(rounded(place, 9) for place in np.linspace(entries[0], entries[1], int(entries[2])))

    def waves(self, series_lines: Callable[[str, Line], list[Line]]) -> Waves | None:
        self.skip(3)
        mode, mode_line = self.number("WaveKinMod")
        named = self.line("WaveKinFile")
        step, heading = self.number("dtWave")[0], self.number("WaveDir")[0]
        axes = tuple(self.axis(name, used=mode != NONE) for name in "XYZ")
        if mode == NONE:
            return None
        if mode not in (OWN, SEA_STATE, _OWN_WAVES_BEFORE):
            raise mode_line.fault("WaveKinMod", f"it is {mode:g}; choose 0, 1 or 2, or 3 before OpenFAST 4.1")
        known = (_OWN_WAVES_BEFORE,) if self.version < 4.1 else (OWN, SEA_STATE)
        if mode not in known:
            message = (
                f"OpenFAST {self.version} cannot run WaveKinMod {mode:g}. Waves from a file are 3 before 4.1"
                " and 1 from then on, and SeaState's waves need 4.1."
            )
            self.notes.append(warning("translated-input", message, mode_line.origin))
        if mode == SEA_STATE:
            return Waves(step, heading, axes, None)
        name = text.unquote([*text.words(named.text), ""][0])
        return Waves(step, heading, axes, _series(series_lines(name, named), self.version))

    def current(self) -> Rows:
        self.skip(1)
        mode, mode_line = self.number("CurrentMod")
        if mode == NONE:
            return ()
        if mode == SEA_STATE and self.version >= 4.1:
            return tuple((height,) for height in self.axis("current", used=True))
        self.skip(2)
        rows: list[tuple[float, ...]] = []
        for line in self.rest:
            if len(row := _leading_numbers(line)) >= 3:
                rows.append(row[:3])
            elif rows and line.text.strip():
                break
        if not rows:
            raise mode_line.fault("CurrentMod", "no rows of height and two velocities follow; add them")
        return self.rising(rows[:_MOST_ENTRIES], mode_line)

    def rising(self, rows: list[tuple[float, ...]], line: Line) -> Rows:
        if self.version < _HEIGHTS_SINCE:
            rows = list(_other_way_up(tuple(rows)))
        elif rows[0][0] > rows[-1][0]:
            rows = rows[::-1]
        if rows[0][0] >= 0 and len({row[1:] for row in rows}) > 1:
            due = (
                "depths, which are positive"
                if self.version < _HEIGHTS_SINCE
                else "heights, which are negative"
            )
            message = (
                f"OpenFAST {self.version} takes this table to hold {due} under water. It therefore gives the"
                f" lines {rows[0][1]:g} and {rows[0][2]:g} m/s at every depth, and so the table is read. For a"
                " profile, change the signs."
            )
            self.notes.append(warning("translated-input", message, line.origin))
            return (rows[0],)
        if any(upper[0] < lower[0] for lower, upper in pairwise(rows)):
            raise line.fault(
                "CurrentMod", "MoorDyn misreads this table; list its rows in order from the surface down"
            )
        return tuple(rows)


def read(path: Path, folder: Path, version: float, files: set[Path]) -> tuple[LineWater, list[Finding]]:
    """What the file means to MoorDyn of that version. It names its series from `folder`, that of MoorDyn's file."""

    def series_lines(name: str, line: Line) -> list[Line]:
        found = text.locate(folder, name) or text.locate(path.parent, name)
        if found is None:
            raise line.fault("WaveKinFile", f'"{name}" does not exist; correct the name or add the file')
        files.add(found)
        return text.numbered(text.read_text(found, text.MAX_DATA_BYTES), found)

    reader = _Reader(text.numbered(text.read_text(path), path), version)
    return LineWater.of(reader.waves(series_lines), reader.current(), Origin(str(path), 1)), reader.notes


def _table(rows: Rows) -> list[str]:
    return [" ".join(f"{value!r:<14}" for value in row).rstrip() for row in rows]


def _axis_lines(name: str, places: Sequence[float]) -> list[str]:
    kind, entries = _LISTED, list(places)
    if len(places) > _MOST_ENTRIES:
        kind, entries = _EVEN, [places[0], places[-1], len(places)]
    return [
        f"{kind:<22} - {name} grid: 1 a list, 2 the first, last and count",
        f"{', '.join(map(repr, entries)):<22} - Its places (m)",
    ]


def _modes(water: LineWater, version: float) -> tuple[int, int]:
    """WaveKinMod and CurrentMod, if that version can do what they stand for."""
    own_waves = OWN if version >= 4.1 else _OWN_WAVES_BEFORE
    waves = NONE if water.waves is None else own_waves if water.waves.series else SEA_STATE
    current = NONE if not water.current else SEA_STATE if len(water.current[0]) == 1 else OWN
    if SEA_STATE in (waves, current) and version < 4.1:
        message = (
            f"its {'WaveKinMod' if waves == SEA_STATE else 'CurrentMod'} is 2, and MoorDyn takes nothing from"
            " SeaState before OpenFAST 4.1; give the file its own waves and current, or write the deck for 4.1"
            " or later"
        )
        raise InputError(message, *water.origin, "WaterKin")
    if version < 4.0 and water.waves and max(map(len, water.waves.axes)) > _MOST_ENTRIES:
        message = f"OpenFAST 3.5 lays out no grid of over {_MOST_ENTRIES} places along an axis; use fewer"
        raise InputError(message, *water.origin, "WaterKin")
    return waves, current


def as_file(water: LineWater, version: float) -> Attachment:
    """The file for that version, with the wave series as its part."""
    waves = water.waves or Waves(0.0, 0.0, ((0.0,),) * 3, None)
    mode, current_mode = _modes(water, version)
    series_name = f'"{SERIES_FILE if waves.series else "unused"}"'
    lines = [
        "Waves and current on MoorDyn's lines",
        "Written by floatdeck",
        "---------------------- WAVES ----------------------",
        f"{mode:<22} WaveKinMod        - 0 none, 1 from a file (3 before OpenFAST 4.1), 2 SeaState's",
        f"{series_name:<22} WaveKinFile       - Elevation at the origin",
        f"{waves.step!r:<22} dtWave            - Time step (s)",
        f"{waves.heading!r:<22} WaveDir           - Heading (deg)",
        *(line for name, places in zip("XYZ", waves.axes, strict=True) for line in _axis_lines(name, places)),
        "---------------------- CURRENT ----------------------",
        f"{current_mode:<22} CurrentMod        - 0 none, 1 the table, 2 SeaState's",
    ]
    if current_mode == SEA_STATE:
        lines += _axis_lines("Z", [row[0] for row in water.current])
    else:
        by_height = version >= _HEIGHTS_SINCE
        lines += [
            f"{'z' if by_height else 'depth':<14} ux             uy",
            "(m)            (m/s)          (m/s)",
        ]
        lines += _table(water.current if by_height else _other_way_up(water.current))
    lines.append("---------------------- end ----------------------\n")
    series = ["Time           Elevation", "(s)            (m)", *_table(waves.series or ()), ""]
    parts = (Attachment(SERIES_FILE, "\n".join(series).encode()),) if waves.series else ()
    return Attachment(water.name, "\n".join(lines).encode(), parts)
