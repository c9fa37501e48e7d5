"""Named inputs and tables: immutable, and aware of where each value was read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floatdeck.errors import FloatdeckError, InputError
from floatdeck.model.findings import Finding, Origin

Array = NDArray[np.float64]
DEFAULT = "default"
UNUSED = "unused"


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def rounded(value: float, digits: int = 7) -> float:
    """`value` to significant digits, so that a computed input reads well and is the same on any machine."""
    return float(f"{value:.{digits}g}") + 0.0


@dataclass(frozen=True)
class Row:
    """One row of a table, by column name."""

    cells: Mapping[str, Any]
    origin: Origin = field(default=Origin(), compare=False)
    remark: str = field(default="", compare=False)

    def __getitem__(self, column: str) -> Any:
        return self.cells[column]

    def updated(self, **changes: Any) -> Row:
        return replace(self, cells={**self.cells, **changes})

    def fault(self, column: str, message: str) -> InputError:
        return InputError(message, *self.origin, column)


@dataclass(frozen=True)
class Table:
    """Rows that share their columns."""

    rows: tuple[Row, ...] = ()

    @classmethod
    def from_columns(cls, **columns: Iterable[Any]) -> Table:
        cells = zip(*columns.values(), strict=True)
        return cls(tuple(Row(dict(zip(columns, row, strict=True))) for row in cells))

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, name: str) -> Array:
        return np.array([row[name] for row in self.rows], dtype=float)

    def by(self, column: str) -> dict[Any, Row]:
        return {row[column]: row for row in self.rows}

    def with_columns(self, **columns: Iterable[Any]) -> Table:
        changes = Table.from_columns(**columns)
        return Table(tuple(row.updated(**new.cells) for row, new in zip(self, changes, strict=True)))


@dataclass(frozen=True)
class Attachment:
    """A file that floatdeck carries along without an opinion on it, with the files that it includes."""

    name: str = field(compare=False)
    content: bytes = field(repr=False)
    parts: tuple[Attachment, ...] = ()
    origin: Origin = field(default=Origin(), compare=False)


@dataclass(frozen=True)
class Airfoil(Attachment):
    """An airfoil's file, with the rows of its first polar."""

    polar: tuple[tuple[float, ...], ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class WindField(Attachment):
    """A wind file, with what its header says: mean speed (m/s), and the grid's width, bottom and top (m)."""

    mean_speed: float | None = field(default=None, compare=False)
    grid: tuple[float, float, float] | None = field(default=None, compare=False)
    tower_points: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Missing:
    """Stands where a deck names a file that is absent or cannot be read."""

    name: str
    fault: FloatdeckError = field(compare=False)


@dataclass(frozen=True)
class Inputs:
    """The inputs of one module, under the names and in the units of the glossary (docs/conventions.md).

    Where an input names another file, its value is that file's content: `Inputs`, an `Attachment`,
    potential-flow data, or `Missing`. Equality looks at values alone.
    """

    kind: str
    values: Mapping[str, Any] = field(repr=False)
    title: str = field(default="", compare=False)
    file: str = field(default="", compare=False)
    origins: Mapping[str, Origin] = field(default_factory=dict, compare=False, repr=False)
    remarks: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    notes: tuple[Finding, ...] = field(default=(), compare=False, repr=False)

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(key, default)

    def number(self, key: str) -> float:
        value = self.values.get(key)
        if not isinstance(value, int | float):
            raise self.fault(key, "a number is needed here" + ("" if value is None else f", not {value!r}"))
        return float(value)

    def array(self, key: str) -> Array:
        if key not in self.values:
            raise self.fault(key, "this input is missing; add it")
        return np.atleast_1d(np.array(self.values[key], dtype=float))

    def table(self, key: str) -> Table:
        table: Table = self.values.get(key, Table())
        return table

    def origin(self, key: str) -> Origin:
        return self.origins.get(key, Origin(self.file))

    def fault(self, key: str, message: str) -> InputError:
        return InputError(message, *self.origin(key), key)

    def updated(self, changes: Mapping[str, Any] | None = None, /, **more: Any) -> Inputs:
        return replace(self, values={**self.values, **(changes or {}), **more})

    def without(self, *keys: str) -> Inputs:
        return replace(self, values={key: value for key, value in self.values.items() if key not in keys})

    @cached_property
    def nested(self) -> tuple[object, ...]:
        """Everything within, short of table cells, that is more than a number or a word."""
        return tuple(part for value in self.values.values() for part in walk(value))

    def noting(self, *notes: Finding) -> Inputs:
        return replace(self, notes=self.notes + notes)

    def split(self, keys: Sequence[str], kind: str) -> tuple[Inputs, Inputs]:
        """These inputs less `keys`, and `keys` as inputs of their own."""
        taken = {key: self.values[key] for key in keys if key in self.values}
        return self.without(*keys), replace(self, kind=kind, values=taken, notes=())

    def merged(self, other: Inputs) -> Inputs:
        return replace(
            self,
            values={**self.values, **other.values},
            origins={**self.origins, **{key: other.origin(key) for key in other.values}},
            remarks={**self.remarks, **{k: text for k, text in other.remarks.items() if k in other}},
            notes=self.notes + other.notes,
        )


def walk(value: object) -> Iterator[object]:
    """`value` and everything nested in it, short of table cells, numbers and words."""
    if isinstance(value, tuple):
        for inner in value if value and not is_number(value[0]) else ():
            yield from walk(inner)
    elif not isinstance(value, str | int | float):
        yield value
        yield from value.nested if isinstance(value, Inputs) else ()
