"""OpenFAST's output files: the four binary layouts, and the text of the main program and of its modules."""

from __future__ import annotations

import io
import re
import struct
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from floatdeck.errors import InputError
from floatdeck.model.values import Array

Series = dict[str, Array]  # by names in lower case
_WITH_TIME, _WITHOUT_TIME, _UNCOMPRESSED, _WITH_NAME_LENGTH = 1, 2, 3, 4
_HEADER_LINES = 50
_UNIT = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]|\S+")
_BARE_EXPONENT = re.compile(rb"(?<=\d)(?=[-+]\d{3}\b)")  # Fortran drops the E from 1.0E-100


class CutOff(InputError):
    """The file ends before its data do."""


@dataclass(frozen=True, eq=False)
class Output:
    """Channels stay as they were stored until they are asked for, so a long record takes little memory."""

    file: str
    time: Array  # s
    names: list[str]
    units: list[str]
    stored: NDArray[Any]  # steps × channels
    slopes: Array
    offsets: Array

    def values(self, column: int) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray((self.stored[:, column] - self.offsets[column]) / self.slopes[column])

    @cached_property
    def columns(self) -> dict[str, int]:
        """By name, less the channels that OpenFAST marks as invalid. A name that stands twice gets a number."""
        columns: dict[str, int] = {}
        for n, (name, unit) in enumerate(zip(self.names, self.units, strict=True)):
            if "invalid" in (name.lower(), unit.lower()):
                continue
            if name not in columns:
                columns[name] = n
            elif not np.array_equal(self.values(n), self.values(columns[name])):
                columns[f"{name} ({self.names[: n + 1].count(name)})"] = n
        return columns

    @cached_property
    def _by_lower_case(self) -> dict[str, int]:
        return {name.lower(): n for name, n in reversed(self.columns.items())}

    def channel(self, *names: str) -> Array | None:
        """The first of these that the file has, in any letter case, with kN and kW taken to N and W."""
        column = next((n for name in names if (n := self._by_lower_case.get(name.lower())) is not None), None)
        if column is None:
            return None
        return self.values(column) * (1e3 if self.units[column].startswith(("kN", "kW")) else 1.0)

    def series(self) -> Series:
        """With the time, and in the file's own units."""
        return {"time": self.time, **{name: self.values(n) for name, n in self._by_lower_case.items()}}

    def since(self, start: float) -> Output:
        first = int(np.searchsorted(self.time, start - 1e-6))
        return Output(
            self.file,
            self.time[first:],
            self.names,
            self.units,
            self.stored[first:],
            self.slopes,
            self.offsets,
        )


def _text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _bare(unit: str) -> str:
    unit = unit.strip()
    return unit[1:-1].strip() if unit[:1] in "([" and unit[-1:] in ")]" else unit


def _read_binary(file: BinaryIO, path: Path) -> Output:
    size = path.stat().st_size

    def take(kind: str, count: int) -> NDArray[Any]:
        if count < 0 or file.tell() + count * np.dtype(kind).itemsize > size:
            raise CutOff(
                "the file ends before its data do, so it was cut off; run or copy it again", str(path)
            )
        return np.fromfile(file, kind, count)

    layout = int(take("<i2", 1)[0])
    width = int(take("<i2", 1)[0]) if layout == _WITH_NAME_LENGTH else 10
    channels, steps = take("<i4", 2).tolist()
    first, second = take("<f8", 2).tolist()  # the time's slope and offset, or else its start and step
    packed = layout != _UNCOMPRESSED
    slopes, offsets = take("<f4", 2 * channels * packed).astype(float).reshape(2, -1)
    take("u1", int(take("<i4", 1)[0]))  # the description
    names, units = (
        [_text(label) for label in take(f"S{max(width, 1)}", channels + 1).tolist()[1:]] for _ in range(2)
    )
    ticks = take("<i4", steps * (layout == _WITH_TIME))
    stored = take("<i2" if packed else "<f8", steps * channels).reshape(steps, channels)
    return Output(
        str(path),
        (ticks - second) / first if layout == _WITH_TIME else first + second * np.arange(steps),
        [name.strip() for name in names],
        [_bare(unit) for unit in units],
        stored,
        slopes if packed else np.ones(channels),
        offsets if packed else np.zeros(channels),
    )


def _header(file: BinaryIO, path: Path) -> tuple[list[str], list[str], int]:
    """The names, the units, and the number of the last line before the data."""
    for number in range(1, _HEADER_LINES):
        names = _text(file.readline(1_000_000)).lstrip("\ufeff#").split()
        if len(names) > 1 and names[0].lower() == "time":
            before = file.tell()
            line = _text(file.readline()).strip()
            if not line.startswith(("(", "[")):  # the file has no units
                file.seek(before)
                return names, [""] * len(names), number
            units = [_bare(unit) for unit in _UNIT.findall(line)]
            return names, units if len(units) == len(names) else [""] * len(names), number + 1
    raise InputError("this is no output of OpenFAST's, since no row of names starts with Time", str(path))


def _mended_rows(data: bytes, width: int, path: Path, first_line: int) -> Array:
    """The slow way, for Fortran's oddities and to name a faulty line."""
    rows = []
    for number, line in enumerate(io.BytesIO(data), first_line):
        if cells := re.sub(rb"\*+", b" nan ", _BARE_EXPONENT.sub(b"E", line.replace(b"D", b"E"))).split():
            try:
                rows.append(np.array(cells, dtype=float).reshape(width))
            except ValueError:
                raise InputError(f"this row does not hold {width} numbers", str(path), number) from None
    return np.array(rows).reshape(-1, width)


def _read_text(file: BinaryIO, path: Path) -> Output:
    names, units, line = _header(file, path)
    start, size = file.tell(), path.stat().st_size
    file.seek(max(start, size - 100_000))
    tail = file.read()
    if not tail.strip():
        raise CutOff("the file has no data, so its run was cut off; run it again", str(path))
    last, earlier = tail.rpartition(b"\n")[2], tail.rpartition(b"\n")[0].rpartition(b"\n")[2]
    if last.strip() and len(last.rstrip()) < len(earlier.rstrip()):
        raise CutOff("the file ends within a row, so it was cut off; run or copy it again", str(path))
    file.seek(start)
    try:
        values = np.loadtxt(file, ndmin=2)
        if values.shape[1] != len(names):
            raise ValueError
    except ValueError:
        file.seek(start)
        values = _mended_rows(file.read(), len(names), path, line + 1)
    count = len(names) - 1
    return Output(
        str(path), values[:, 0], names[1:], units[1:], values[:, 1:], np.ones(count), np.zeros(count)
    )


def read_output(path: Path) -> Output:
    """The layout is told by the content. Raises `CutOff` for a file that is not whole."""
    try:
        with path.open("rb") as file:
            start = file.read(2)
            if len(start) < 2:
                raise CutOff("the file is empty, so its run was cut off; run it again", str(path))
            file.seek(0)
            is_binary = _WITH_TIME <= struct.unpack("<h", start)[0] <= _WITH_NAME_LENGTH
            output = _read_binary(file, path) if is_binary else _read_text(file, path)
    except OSError as problem:
        raise InputError(f"the file cannot be read: {problem.strerror}", str(path)) from None
    if len(output.time) < 2:
        raise CutOff("the file has fewer than two time steps; run it for longer", str(path))
    if not (np.diff(output.time) >= 0).all() or not output.time[-1] > output.time[0]:
        raise InputError("the time does not run forward; are several runs joined in this file?", str(path))
    return output
