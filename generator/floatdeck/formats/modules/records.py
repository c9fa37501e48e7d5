"""How long the wind and wave records that a deck carries along last."""

from __future__ import annotations

import struct
from typing import NamedTuple

from floatdeck.formats.syntax import text
from floatdeck.model.values import Attachment

_TURBSIM = struct.Struct("<h4i4f")  # format, nz, ny, tower points, steps, dz, dy, dt, mean speed
_BLADED = struct.Struct("<2hi9fif3f2i2i")  # the header that TurbSim writes for Bladed
_NOT_PERIODIC = 7


class WindRecord(NamedTuple):
    """A field that does not repeat: its length (s), its grid's width (m) and its mean speed (m/s)."""

    duration: float
    width: float
    speed: float


def finite_wind_record(field: Attachment, wind_type: int) -> WindRecord | None:
    """The record of a TurbSim or Bladed field; None if it repeats, or is of a kind that does not tell."""
    if wind_type == 3 and len(field.content) >= _TURBSIM.size:
        kind, _, ny, _, steps, _, dy, step, speed = _TURBSIM.unpack_from(field.content)
        return WindRecord((steps - 1) * step, (ny - 1) * dy, speed) if kind == _NOT_PERIODIC else None
    summary = next((part.content for part in field.parts if part.name == ".sum"), None)
    if (
        wind_type != 4
        or summary is None
        or b"PERIODIC" in summary.upper()
        or len(field.content) < _BLADED.size
    ):
        return None
    header = _BLADED.unpack_from(field.content)
    dy, dx, half_steps, speed = header[10:14]
    if header[:2] != (-99, 4) or speed <= 0:
        return None
    return WindRecord((2 * half_steps - 1) * dx / speed, (header[-1] - 1) * dy, speed)


def times_of(series: Attachment, columns: int) -> list[float]:
    """The first column of the rows of a time series that have at least `columns` numbers."""
    rows = (text.words(text.split_remark(line)[0]) for line in text.decode(series.content).split("\n"))
    times = (text.to_number(row[0]) for row in rows if len(row) >= columns)
    return [time for time in times if time is not None]
