"""Files as people save them: encodings, line ends, includes, words and Fortran's numbers."""

from __future__ import annotations

import codecs
import math
import os
import re
from pathlib import Path
from typing import NamedTuple

from floatdeck.errors import InputError
from floatdeck.model.findings import Origin

MEGABYTE = 1_000_000
MAX_INPUT_BYTES = 20 * MEGABYTE
MAX_DATA_BYTES = 500 * MEGABYTE
MAX_WIND_BYTES = 8_000 * MEGABYTE
MAX_INCLUDE_DEPTH = 16
MAX_INCLUDED_LINES = 200_000
MAX_REPEAT = 10_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {"\xa0": " ", "\u202f": " ", "\u2212": "-", "\u201c": '"', "\u201d": '"', "\x1a": ""}
_WORD = re.compile(r""""[^"]*"|'[^']*'|[^\s,;]+""")
_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eEdD]([-+]?[0-9]+)|([-+][0-9]+))?")
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_REPEAT = re.compile(r"([0-9]{1,9})\*(\S+)")
_FLAG = re.compile(r"\.?(t|true|f|false)\.?", re.IGNORECASE)
_INCLUDE = re.compile(r"""\s*@\s*(?:(\d+)(?:-(\d+))?\s+in\s+)?("[^"]*"|'[^']*'|\S+)""", re.IGNORECASE)
_BEFORE_REMARK = re.compile(r"""(?:[^!#%"']+|"[^"]*"|'[^']*'|["'])*+""")


class Line(NamedTuple):
    text: str
    origin: Origin

    def fault(self, key: str | None, message: str) -> InputError:
        return InputError(message, *self.origin, key)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not path.is_file():
            raise InputError("this is not a file; check the name", str(path))
        size = path.stat().st_size
        if size > limit:
            message = (
                f"the file has {size / MEGABYTE:,.0f} MB; the limit for its kind is {limit // MEGABYTE:,} MB"
            )
            raise InputError(message, str(path))
        return path.read_bytes()
    except OSError as problem:
        raise InputError(f"the file cannot be read: {problem.strerror}", str(path)) from None


def decode(data: bytes) -> str:
    """Text with \\n line ends. An unmarked code page can only garble remarks, since inputs are ASCII."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:200]
    if encoding == "utf-8" and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    for odd, plain in {"\r\r\n": "\n", "\r\n": "\n", "\r": "\n", **_LOOKALIKES}.items():
        if odd[0] in text:  # far quicker than a search for the whole
            text = text.replace(odd, plain)
    return text


def is_unicode(data: bytes) -> bool:
    """If not, `decode` has to guess the code page."""
    return b"\0" in data[:200] or data.decode(errors="replace").encode() == data


def read_text(path: Path, limit: int = MAX_INPUT_BYTES) -> str:
    return decode(read_bytes(path, limit))


def numbered(text: str, path: Path) -> list[Line]:
    name = str(path)
    return [Line(line, Origin(name, number)) for number, line in enumerate(text.split("\n"), 1)]


def read_lines(path: Path, chain: tuple[Path, ...] = (), budget: list[int] | None = None) -> list[Line]:
    """The lines of a file, with `@file` includes put in."""
    chain = (*chain, path.resolve())
    budget = budget or [MAX_INCLUDED_LINES]
    lines = []
    for line in numbered(read_text(path), path):
        include = "@" in line.text and _INCLUDE.match(line.text)
        if not include:
            lines.append(line)
            continue
        first, last, name = include.groups()
        other = locate(path.parent, unquote(name))
        if other is None:
            raise line.fault("@", f"the included file {name} does not exist; correct the name")
        if other.resolve() in chain:
            raise line.fault("@", f"{name} includes itself, in a loop; remove one of the includes")
        if len(chain) > MAX_INCLUDE_DEPTH:
            raise line.fault("@", f"includes are nested more than {MAX_INCLUDE_DEPTH} deep; merge some files")
        inner = read_lines(other, chain, budget)
        budget[0] -= len(inner)
        if budget[0] < 0:
            raise line.fault("@", f"the includes add more than {MAX_INCLUDED_LINES:,} lines")
        lines += inner[int(first) - 1 : int(last) if last else None] if first else inner
    return lines


def locate(folder: Path, name: str) -> Path | None:
    """The file that `name` means, as Windows would find it: either slash, any letter case."""
    name = name.strip().replace("\\", "/")
    if not name or "\0" in name:
        return None
    try:
        parts = Path(name).parts
        if ".." not in (*folder.parts, *parts) and (folder / name).is_file():
            return folder / name
        path = folder
        for part in parts:
            if not (path / part).exists():
                alike = sorted(entry for entry in path.iterdir() if entry.name.lower() == part.lower())
                if len(alike) > 1:
                    names = " and ".join(entry.name for entry in alike)
                    raise InputError(f"{part} could mean {names}; spell it as one of them", str(path))
                if not alike:
                    return None
                part = alike[0].name
            path = path / part
        tidy = Path(os.path.normpath(path))
        # Dropping ".." changes the meaning of a path that runs through a link.
        return (tidy if tidy.resolve() == path.resolve() else path) if path.is_file() else None
    except OSError:
        return None


def base_name(name: str) -> str:
    return name.replace("\\", "/").rsplit("/", 1)[-1]


def split_remark(text: str) -> tuple[str, str]:
    """What OpenFAST reads of a line, and the remark after it."""
    found = _BEFORE_REMARK.match(text)
    end = found.end() if found else 0
    return text[:end], text[end:].lstrip("!#% \t").strip()


def words(text: str) -> list[str]:
    """Words as Fortran splits them, with repeats such as `3*0.0` spelled out."""
    found: list[str] = _WORD.findall(text)
    if "*" not in text:
        return found
    spelled: list[str] = []
    for word in found:
        repeat = _REPEAT.fullmatch(word)
        spelled += [repeat[2]] * int(repeat[1]) if repeat and int(repeat[1]) <= MAX_REPEAT else [word]
    return spelled


def word_ends(text: str) -> list[tuple[str, int]]:
    """Each word as it is written, and where it ends."""
    return [(found[0], found.end()) for found in _WORD.finditer(text)]


def is_quoted(word: str) -> bool:
    return len(word) > 1 and word[0] == word[-1] and word[0] in "\"'"


def unquote(word: str) -> str:
    return word[1:-1] if is_quoted(word) else word


def to_number(word: str) -> int | float | None:
    """The finite number that `word` spells, an integer staying one; else None."""
    if _INTEGER.fullmatch(word):
        return int(word)
    parts = _NUMBER.fullmatch(word)
    if not parts:
        return None
    value = float(f"{parts[1]}e{parts[2] or parts[3] or 0}")
    return value if math.isfinite(value) else None


def to_flag(word: str) -> bool | None:
    found = _FLAG.fullmatch(unquote(word))
    return found[1][0] in "tT" if found else None


def number(word: str, line: Line, key: str | None) -> int | float:
    value = to_number(unquote(word))
    if value is None:
        raise line.fault(key, f"{word[:40]} is not a finite number; correct the value")
    return value


def numbers(text: str, line: Line, key: str | None) -> tuple[float, ...]:
    """A row of reals. Most are spelled as Python spells them, which reads them five times as fast."""
    try:
        values = tuple(map(float, text.split()))
        if math.isfinite(sum(values)) and text.isascii() and "_" not in text:
            return values
    except ValueError:
        pass
    refuse_decimal_comma(text, line, key)
    return tuple(float(number(word, line, key)) for word in words(text))


def refuse_decimal_comma(text: str, line: Line, key: str | None) -> None:
    """Refuse `1,5 2,5`: commas inside some numbers and blanks between others cannot both be separators."""
    comma = "," in text and re.search(r"[-+]?\d+,\d+", text)
    if comma and re.search(r"\d[ \t;]+[-+.]?\d", text):
        raise line.fault(key, decimal_comma_message(comma[0]))


def decimal_comma_message(written: str) -> str:
    return f"{written} seems to have a decimal comma, which OpenFAST reads as two values; write a point"
