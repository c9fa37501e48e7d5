"""Airfoils and wind fields: carried along as they are, with the little that the physics needs of them."""

from __future__ import annotations

import io
import re
import struct
from functools import lru_cache
from pathlib import Path

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Origin
from floatdeck.model.values import Airfoil, Attachment, WindField

_INCLUDE = re.compile(r"""(\s*@\s*)("[^"]*"|\S+)(.*)""")
_BOUNDARY_LAYER = re.compile(r"""(\s*)("[^"]*"|\S+)(\s+BL_file.*)""", re.IGNORECASE)
_ROW_COUNT = re.compile(r"\s*\S+\s+NumAlf\b", re.IGNORECASE)
_TURBSIM_HEADER = struct.Struct("<h4i6f")
_LEGACY_HEADING_LINES = 14


def safe_name(name: str) -> str:
    """A file name that stays in its folder, and that OpenFAST reads on any system."""
    return re.sub(r"[^A-Za-z0-9_.+-]", "_", text.base_name(name)).lstrip(".")[-100:] or "file"


def _polar(rows: list[Line], path: Path, key: str) -> tuple[tuple[float, ...], ...]:
    polar = []
    for line in rows:
        polar.append(text.numbers(text.split_remark(line.text)[0], line, key))
        if len(polar[-1]) < max(3, len(polar[0])):
            raise line.fault(key, "the row is too short; complete it")
    if not polar:
        raise InputError("the file holds no polar; is it complete?", str(path), 1, key)
    return tuple(row[: len(polar[0])] for row in polar)


@lru_cache(maxsize=256)
def _plain_polar(rows: str) -> tuple[tuple[float, ...], ...] | None:
    """The polar, if numpy reads it as it is. Every written deck is read back, so the same rows come again."""
    try:
        polar = np.loadtxt(io.StringIO(rows), ndmin=2, comments=None)
    except ValueError:
        return None
    return tuple(map(tuple, polar.tolist())) if polar.shape[1] >= 3 and np.isfinite(polar).all() else None


def with_includes(path: Path, limit: int) -> str:
    """The file's text, with `@file` lines replaced by what they stand for."""
    content = text.read_text(path, limit)
    if not re.search(r"^[ \t]*@", content, re.MULTILINE):
        return content
    return "\n".join(line.text for line in text.read_lines(path))


def _included(line: Line, name: str, files: set[Path]) -> Attachment:
    path = Path(line.origin.file)
    other = text.locate(path.parent, text.unquote(name))
    if other is None:
        raise line.fault("@", f"the included file {name} does not exist; correct the name")
    files.add(other)
    if "@" in (content := text.read_text(other)):
        content = "\n".join(inner.text for inner in text.read_lines(other, (path.resolve(),)))
    return Attachment(safe_name(other.name), content.encode())


def read_airfoil(path: Path, files: set[Path], noise: bool = False) -> Airfoil:
    """An AeroDyn 15 airfoil. Files that it includes go beside it; its boundary layer comes only for `noise`."""
    lines = text.read_text(path).split("\n")

    def line(n: int) -> Line:
        return Line(lines[n], Origin(str(path), n + 1))

    parts, written = [], list(lines)
    for n, content in enumerate(lines):
        if found := ("@" in content and _INCLUDE.match(content)) or (
            noise and _BOUNDARY_LAYER.match(content)
        ):
            if "@" not in found[1] and not text.locate(path.parent, text.unquote(found[2])):
                continue  # most noise models never open it
            parts.append(_included(line(n), found[2], files))
            written[n] = f'{found[1]}"{parts[-1].name}"{found[3]}'
    start = next((n for n, content in enumerate(lines) if _ROW_COUNT.match(content)), None)
    if start is None:
        raise InputError("this input is missing; is this an AeroDyn 15 airfoil?", str(path), 1, "NumAlf")
    count = int(text.number(lines[start].split()[0], line(start), "NumAlf"))
    rows = [n for n in range(start + 1, len(lines)) if lines[n].lstrip()[:1] not in "!#%"][: max(count, 0)]
    if len(rows) < count:
        raise line(start).fault("NumAlf", f"it is {count}, but only {len(rows)} rows follow")
    plain = _plain_polar("\n".join(lines[n] for n in rows)) if rows else None
    polar = plain or _polar([line(n) for n in rows], path, "NumAlf")
    return Airfoil(safe_name(path.name), "\n".join(written).encode(), tuple(parts), Origin(str(path)), polar)


def read_legacy_airfoil(path: Path) -> Airfoil:
    content = text.read_text(path)
    rows = []
    for line in text.numbered(content, path)[_LEGACY_HEADING_LINES:]:
        if text.to_number("".join(line.text.split()[:1])) is None:
            break
        rows.append(line)
    return Airfoil(
        safe_name(path.name), content.encode(), (), Origin(str(path)), _polar(rows, path, "FoilNm")
    )


def read_wind(path: Path, wind_type: int) -> WindField:
    name, origin = safe_name(path.name), Origin(str(path))
    if wind_type == 2:
        content = with_includes(path, text.MAX_DATA_BYTES)
        rows = (text.words(text.split_remark(line)[0]) for line in content.split("\n"))
        speeds = (text.to_number(row[1]) for row in rows if len(row) >= 8)
        # The speed at the start is what the initial conditions must suit.
        return WindField(name, content.encode(), (), origin, next((s for s in speeds if s is not None), None))
    data = text.read_bytes(path, text.MAX_WIND_BYTES)
    if wind_type != 3:
        return WindField(name, data, (), origin)
    if len(data) < _TURBSIM_HEADER.size or data[0] not in (7, 8):
        raise InputError("this is not a TurbSim field", str(path))
    _, nz, ny, tower_points, _, dz, dy, _, speed, _, bottom = _TURBSIM_HEADER.unpack_from(data)
    return WindField(
        name, data, (), origin, speed, ((ny - 1) * dy, bottom, bottom + (nz - 1) * dz), tower_points
    )
