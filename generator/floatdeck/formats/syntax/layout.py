"""The layout of each kind of file, learned from its template so that no format is spelled twice.

A template is rendered once for each version with functions that only record what they are asked for.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket

from floatdeck.formats.syntax.text import to_number
from floatdeck.resources import cache_folder, data_folder

VERSIONS = ("3.5", "4.0", "4.1", "4.2", "5.0")
VALUE_TYPES = (
    *("real", "whole", "flag", "switch", "word", "auto", "token", "reals", "wholes"),
    *("path", "paths", "path_lines", "matrix", "option", "setting"),
)
FIELD_TYPES = (*VALUE_TYPES, "count", "table", "sections", "channels", "former", "retired")

_COLUMN = re.compile(
    r"(?:(?P<counter>\w+):)?(?P<name>\w+)(?:\[(?P<unit>[^]]*)\])?(?P<takes>[?!])?"
    r"(?:(?P<mark>[=~])(?P<neutral>[-\d.]+))?(?:@(?P<since>[\d.]+))?(?:<(?P<until>[\d.]+))?(?P<tail>\+)?"
)


@dataclass(frozen=True)
class Column:
    """A column, from its spelling in a template: `Name[unit]`, then any of these marks, in this order.

    `?` takes words too; `!` is a flag; `=x` is x where absent; `~x` likewise, and has no effect of its own;
    `@v` exists from version v; `<v` exists before v; `+` is written only when needed. `N:Name` is a counted list.
    """

    name: str
    unit: str
    takes: str
    counter: str
    neutral: float | None
    inert: bool
    since: float
    until: float
    tail: bool

    @classmethod
    def parse(cls, spelling: str) -> Column:
        parts = _COLUMN.fullmatch(spelling)
        if parts is None:
            raise ValueError(f"a template has the malformed column {spelling}")
        return cls(
            parts["name"],
            parts["unit"] or "-",
            parts["takes"] or "",
            parts["counter"] or "",
            to_number(parts["neutral"] or ""),
            parts["mark"] == "~",
            float(parts["since"] or 0),
            float(parts["until"] or 99),
            bool(parts["tail"]),
        )

    def exists_in(self, version: float) -> bool:
        return round(self.since, 1) <= version < self.until


@dataclass
class Field:
    """One input of a file.

    `neutral` is what a file without the input behaves like. An `inert` input has no effect unless another
    switches it on, so a version without it loses nothing. OpenFAST does not insist on an `optional` one,
    and reads a list that has a `when` only if that other input is not zero. That input also counts the list,
    unless `length` names another. `allow` holds the ranges and choices that `limits.py` describes; they apply
    to the input of a `blade` only if the rotor has that blade.
    """

    type: str
    key: str
    text: str = ""
    counts: str = ""
    columns: tuple[Column, ...] = ()
    neutral: Any = None
    inert: bool = False
    optional: bool = False
    aliases: tuple[str, ...] = ()
    label: str = ""
    harmless: bool | None = None
    follows: str = ""
    when: str = ""
    length: str = ""
    allow: str | dict[str, str] = ""
    blade: int = 0
    by_name: bool = False
    wide: bool = False
    headed: bool = True
    units: bool = True
    quoted: bool = True
    labels: dict[str, str] = field(default_factory=dict)  # by each version that has the input
    limits: dict[str, str | dict[str, str]] = field(default_factory=dict)  # `allow`, likewise

    @classmethod
    def declared(cls, type_: str, key: str, *arguments: str, **options: Any) -> Field:
        if type_ == "table":
            return cls(type_, key, columns=_columns(arguments[0]), **options)
        if type_ == "count":
            return cls(type_, key, arguments[1], counts=arguments[0], **options)
        return cls(type_, key, *arguments[:1], **options)  # type: ignore[arg-type]


@cache
def _columns(spelling: str) -> tuple[Column, ...]:
    return tuple(Column.parse(word) for word in spelling.split())


def plain_key(name: str) -> str:
    """The form in which names are compared: `BldFile(1)` and `bldfile1` are one."""
    return name.lower().replace("(", "").replace(")", "")


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Compiling takes as long as converting a deck. This only saves time, so any fault of the cache is passed over."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(parents=True, exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(data_folder("templates")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        bytecode_cache=_CompiledTemplates(str(cache_folder() / f"templates-jinja-{jinja2.__version__}")),
    )


def render(kind: str, version: str, handle: Callable[[Field], str], **functions: Any) -> str:
    """Run the template of `kind`, handing each of its fields to `handle`."""

    def declare(type_: str, key: str, *arguments: str, **options: Any) -> str:
        return handle(Field.declared(type_, key, *arguments, **options))

    declarations = {type_: partial(declare, type_) for type_ in FIELD_TYPES}
    template = environment().get_template(f"{kind}.j2")
    return template.render(version=float(version), **declarations, **functions)


@cache
def layout(kind: str) -> dict[str, Field]:
    """The fields of `kind` in any version, in file order."""
    fields: dict[str, Field] = {}
    order: list[str] = []
    place = 0

    def record(version: str, found: Field) -> str:
        nonlocal place
        if found.key not in fields:
            fields[found.key] = found
            order.insert(place, found.key)
        place = order.index(found.key) + 1
        if found.type not in ("former", "retired"):
            fields[found.key].labels[version] = found.label or found.key
            fields[found.key].limits[version] = found.allow
        return ""

    for version in reversed(VERSIONS):
        place = 0
        render(kind, version, partial(record, version), title=str, other_settings=str, has=bool)
    return {key: fields[key] for key in order}


@cache
def line_order(kind: str, version: str) -> tuple[Field | None, ...]:
    """What stands on each line in one version. None is a heading; a table or a matrix counts as one line."""

    def marked(found: Field) -> str:
        return "" if found.type in ("former", "retired") else f"@{found.key}"

    lines = render(kind, version, marked, title=str, other_settings=str, has=bool).splitlines()
    return tuple(layout(kind)[line[1:]] if line.startswith("@") else None for line in lines)
