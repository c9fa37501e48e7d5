"""The files that a deck carries along: winds, waves and series of forces, at another scale."""

from __future__ import annotations

import re
import struct
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from floatdeck.formats.syntax import text
from floatdeck.model.mooring.line_water import LineWater, Rows
from floatdeck.model.values import Attachment, Inputs, WindField
from floatdeck.similarity.numbers import times
from floatdeck.similarity.units import FORCE, MOMENT, RATE, SPEED, TIME

_UNIFORM_WIND = (TIME, SPEED, 0, SPEED, 0, 0, 0, SPEED, 0)
_WAVES = {5: (TIME, 1), 7: (RATE, 1, 0, 0)}  # elevations, or components
_FORCES = (TIME, *[FORCE] * 3, *[MOMENT] * 3)
_HAWC = ("FileName_u", "FileName_v", "FileName_w")
# dz, dy, dt, mean speed, hub height and bottom; then each component's slope and offset, from m/s to integers.
_TURBSIM, _TURBSIM_AT = struct.Struct("<12f"), 18
_TURBSIM_POWERS = (1, 1, TIME, SPEED, 1, 1, *(-SPEED, 0) * 3)
_TURBSIM_END = _TURBSIM_AT + _TURBSIM.size
_SINGLE = 4e-7  # what single precision loses, there and back


def _columns(file: Attachment, powers: Sequence[float], scale: float, least: int = 2) -> Attachment:
    """Each row that starts with `least` numbers or more. Headings and remarks stay."""
    lines = text.decode(file.content).split("\n")
    for n, line in enumerate(lines):
        data = re.split(r"[!#%]", line)[0]
        words = text.words(data)
        numbers = [*map(text.to_number, words), None]
        if (count := numbers.index(None)) >= least:
            for column, power in enumerate(powers[:count]):
                words[column] = repr(times(numbers[column], scale**power)) if power else words[column]
            lines[n] = f"{' '.join(words)} {line[len(data) :]}".rstrip()
    return replace(file, content="\n".join(lines).encode())


def _turbsim(field: WindField, scale: float) -> WindField:
    """Only the header changes, so the speeds lose none of their 16 bits."""
    header = np.array(_TURBSIM.unpack_from(field.content, _TURBSIM_AT)) * scale ** np.array(_TURBSIM_POWERS)
    content = b"".join([field.content[:_TURBSIM_AT], _TURBSIM.pack(*header), field.content[_TURBSIM_END:]])
    return replace(field, content=content, grid=times(field.grid, scale))


def _bathymetry(file: Attachment, scale: float) -> Attachment:
    """Every row that starts with a number holds lengths alone. Those with the counts start with a word."""
    title, _, rest = file.content.partition(b"\n")
    widest = max(len(text.words(line)) for line in text.decode(rest).split("\n"))
    grid = _columns(replace(file, content=rest), (1,) * widest, scale, least=1)
    return replace(file, content=title + b"\n" + grid.content)


def _water(water: LineWater, scale: float) -> LineWater:
    def rows(table: Rows, *powers: float) -> Rows:
        return tuple(
            tuple(times(value, scale**n) for value, n in zip(row, powers, strict=False)) for row in table
        )

    waves = water.waves and replace(
        water.waves,
        step=times(water.waves.step, scale**TIME),
        axes=times(water.waves.axes, scale),
        series=water.waves.series and rows(water.waves.series, TIME, 1),
    )
    return LineWater.of(waves, rows(water.current, 1, SPEED, SPEED), water.origin)


def _singles(content: bytes) -> np.ndarray[Any, np.dtype[np.float32]]:
    return np.frombuffer(content, "<f4", len(content) // 4)


def _open_loop(rosco: Inputs) -> list[float] | None:
    """The power of each column of ROSCO's series; None if it commands dampers, in units that it does not state."""
    powers = {"Ind_Breakpoint": TIME, "Ind_GenTq": MOMENT, "Ind_YawRate": RATE, "Ind_CableControl": 1.0}
    if "Ind_StructControl" in rosco and rosco.array("Ind_StructControl").any():
        return None
    columns = {int(n): power for key, power in powers.items() if key in rosco for n in rosco.array(key)}
    return [columns.get(n, 0.0) for n in range(1, max(columns, default=0) + 1)]


def scaled_file(inputs: Inputs, key: str, file: Attachment, scale: float) -> Attachment | None:
    """The file that `key` names at the new scale, or None if floatdeck cannot scale its kind."""
    if isinstance(file, WindField):
        file = replace(file, mean_speed=times(file.mean_speed, scale**SPEED))
        if key == "FileName_BTS" and len(file.content) >= _TURBSIM_END:
            return _turbsim(file, scale)
    if key == "FileName_Uni":
        return _columns(file, _UNIFORM_WIND, scale, least=8)
    if key in _HAWC:
        return replace(file, content=(_singles(file.content) * np.float32(scale**SPEED)).tobytes())
    if key == "WvKinFile" and not file.content.startswith(b"source: SEAFileGenerator"):
        return _columns(file, _WAVES[inputs["WaveMod"]], scale)
    if key == "PrescribedForcesFile":
        return replace(
            _columns(file, _FORCES, scale), parts=tuple(_columns(one, _FORCES, scale) for one in file.parts)
        )
    if isinstance(file, LineWater):
        return _water(file, scale)
    if key == "WtrDpth":
        return _bathymetry(file, scale)
    if key == "OL_Filename" and (powers := _open_loop(inputs)) is not None:
        return _columns(file, powers, scale)
    # Polars have no dimension, and noise does not act on the turbine.
    return file if key in ("AFNames", "FoilNm", "AA_InputFile") else None


def same_field(key: str, old: Attachment, new: Attachment) -> bool:
    """Whether two binary wind fields differ by no more than the rounding of their single-precision numbers."""
    if key not in ("FileName_BTS", *_HAWC) or len(old.content) != len(new.content):
        return False
    start, end = (_TURBSIM_AT, _TURBSIM_END) if key == "FileName_BTS" else (0, len(old.content) // 4 * 4)
    a, b = old.content, new.content
    if (a[:start], a[end:]) != (b[:start], b[end:]):
        return False
    return bool(np.allclose(_singles(a[start:end]), _singles(b[start:end]), rtol=_SINGLE, atol=0))
